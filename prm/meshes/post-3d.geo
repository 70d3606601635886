// Half of a duct, with a round post on its floor. Lengths in m.
radius = 0.02; post_height = 0.12;
upstream = 0.2; downstream = 0.4; width = 0.1; height = 0.2;

// The floor, in blocks of quadrilaterals: a core, a ring that completes the post, a ring of fluid,
// and the duct before and behind. Each ring has four points, from downstream to upstream.
c = 0.45 * radius; d = radius / Sqrt(2);
Point(1) = {c, 0, 0};      Point(2) = {c, c, 0};         Point(3) = {-c, c, 0};         Point(4) = {-c, 0, 0};
Point(5) = {radius, 0, 0}; Point(6) = {d, d, 0};         Point(7) = {-d, d, 0};         Point(8) = {-radius, 0, 0};
Point(9) = {width, 0, 0};  Point(10) = {width, width, 0}; Point(11) = {-width, width, 0}; Point(12) = {-width, 0, 0};
Point(13) = {downstream, 0, 0}; Point(14) = {downstream, width, 0};
Point(15) = {-upstream, width, 0}; Point(16) = {-upstream, 0, 0};
Point(17) = {0, 0, 0};

For i In {1:3}
  Line(i) = {i, i + 1};
  Circle(3 + i) = {4 + i, 17, 5 + i};
  Line(6 + i) = {8 + i, 9 + i};
EndFor
For i In {1:8}
  Line(10 + i) = {i, i + 4};
EndFor
Line(10) = {4, 1};
Line(19) = {9, 13}; Line(20) = {13, 14}; Line(21) = {14, 10};
Line(22) = {11, 15}; Line(23) = {15, 16}; Line(24) = {16, 12};

For i In {1:3}
  Curve Loop(i) = {10 + i, 3 + i, -(11 + i), -i};
  Curve Loop(3 + i) = {14 + i, 6 + i, -(15 + i), -(3 + i)};
EndFor
Curve Loop(7) = {1, 2, 3, 10};
Curve Loop(8) = {19, 20, 21, -7};
Curve Loop(9) = {22, 23, 24, -9};
For i In {1:9}
  Plane Surface(i) = {i};
EndFor

Transfinite Curve{:} = 2;
Transfinite Curve{2, 5, 8, 10, 19, 21} = 3;
Transfinite Curve{15:18} = 3 Using Progression 2.5;
Transfinite Surface{:};
Recombine Surface{:};

// Up to the top of the post, and on to the ceiling.
e = 1e-6;
Extrude {0, 0, post_height} { Surface{1:9}; Layers{3}; Recombine; }
top[] = Surface In BoundingBox{-1, -1, post_height - e, 1, 1, post_height + e};
Extrude {0, 0, height - post_height} { Surface{top[]}; Layers{{1, 1}, {0.3, 1}}; Recombine; }

post[] = Volume In BoundingBox{-radius - e, -e, -e, radius + e, radius + e, post_height + e};
oil[] = Volume{:};
oil[] -= post[];
Physical Volume("oil") = oil[];
Physical Volume("post") = post[];
Physical Surface("inlet") = Surface In BoundingBox{-1, -1, -1, -upstream + e, 1, 1};
Physical Surface("outlet") = Surface In BoundingBox{downstream - e, -1, -1, 1, 1, 1};
Physical Surface("symmetry") = Surface In BoundingBox{-1, -1, -1, 1, e, 1};
Physical Surface("side") = Surface In BoundingBox{-1, width - e, -1, 1, 1, 1};
Physical Surface("floor") = Surface In BoundingBox{-1, -1, -1, 1, 1, e};
Physical Surface("ceiling") = Surface In BoundingBox{-1, -1, height - e, 1, 1, 1};

Mesh.ElementOrder = 2;
