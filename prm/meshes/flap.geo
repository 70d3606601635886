// The flap of the tutorial, in a channel of oil.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 0.4, 0.1};          // the channel, in m
Rectangle(2) = {0.1, 0, 0, 0.008, 0.06};     // the flap
BooleanFragments{ Surface{1, 2}; Delete; }{} // so that they share their nodes

e = 1e-4;
Physical Surface("rubber") = {2};
Physical Surface("oil") = {3};
Physical Curve("inlet") = Curve In BoundingBox{-e, -e, -e, e, 1, e};
Physical Curve("outlet") = Curve In BoundingBox{0.4 - e, -e, -e, 1, 1, e};
Physical Curve("floor") = Curve In BoundingBox{-e, -e, -e, 1, e, e};
Physical Curve("ceiling") = Curve In BoundingBox{-e, 0.1 - e, -e, 1, 1, e};

Mesh.MeshSizeMax = 0.012;
MeshSize{ PointsOf{ Surface{2}; } } = 0.002;
