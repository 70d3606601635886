// Half of a channel, with a leaflet that stands on its wall. Lengths in m.
length = 0.07; height = 0.01;
x = 0.02; half_thickness = 0.0004; tip = 0.006;
coarse = 0.003; fine = 0.0005;

Point(1) = {0, 0, 0, coarse};
Point(2) = {x - half_thickness, 0, 0, fine};
Point(3) = {x + half_thickness, 0, 0, fine};
Point(4) = {length, 0, 0, coarse};
Point(5) = {length, height, 0, coarse};
Point(6) = {0, height, 0, coarse};
Point(7) = {x - half_thickness, tip, 0, fine};
Point(8) = {x, tip + half_thickness, 0, fine};
Point(9) = {x + half_thickness, tip, 0, fine};
Point(10) = {x, tip, 0, fine};

Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4};
Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1};
Line(7) = {2, 7}; Circle(8) = {7, 10, 8}; Circle(9) = {8, 10, 9}; Line(10) = {9, 3};

// Both surfaces use the curves 7 to 10, and so share their nodes there.
Curve Loop(1) = {1, 7, 8, 9, 10, 3, 4, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, 8, 9, 10, -2};            Plane Surface(2) = {2};

Physical Surface("water") = {1};
Physical Surface("leaflet") = {2};
Physical Curve("inlet") = {6};
Physical Curve("outlet") = {4};
Physical Curve("wall") = {1, 2, 3};
Physical Curve("midline") = {5};

Mesh.ElementOrder = 2;
