// The heated room on tetrahedra, in metres. The outer face is y = 0.
// Groups: brick, wood, concrete, air, glass (volumes); outside, radiator (surfaces).
SetFactory("OpenCASCADE");

DefineConstant[
  width = 5.6, depth = 4.6, height = 3.4,  // outer sizes
  wall = 0.3, floor = 0.2, ceiling = 0.2,
  window_width = 2.0, window_height = 1.5, sill = 1.2,
  pane = 0.005, gap = 0.1,
  radiator_width = 0.5, radiator_depth = 0.1, radiator_height = 0.6,
  radiator_side = 0.8, radiator_base = 0.4,  // from the outer side face and the underside
  fine = 0.05, facade = 0.17, coarse = 0.9   // cell sizes: at the radiators, in the outer wall, far away
];

left = (width - window_width) / 2;
Box(1) = {0, 0, 0, width, depth, floor};
Box(2) = {0, 0, height - ceiling, width, depth, ceiling};
Box(3) = {0, 0, floor, width, depth, height - floor - ceiling};
Box(4) = {wall, wall, floor, width - 2 * wall, depth - 2 * wall, height - floor - ceiling};
Box(5) = {left, 0, sill, window_width, wall, window_height};
Box(6) = {left, 0, sill, window_width, pane, window_height};
Box(7) = {left, pane + gap, sill, window_width, pane, window_height};
starts[] = {radiator_side, width - radiator_side - radiator_width};
For n In {0 : 1}
  Box(8 + n) = {starts[n], wall, radiator_base, radiator_width, radiator_depth, radiator_height};
EndFor

solid[] = BooleanDifference{ Volume{1 : 7}; Delete; }{ Volume{8, 9}; Delete; };
all[] = BooleanFragments{ Volume{solid[]}; Delete; }{};

e = 1e-5;
wood[] = Volume In BoundingBox{-e, -e, -e, width + e, depth + e, floor + e};
concrete[] = Volume In BoundingBox{-e, -e, height - ceiling - e, width + e, depth + e, height + e};
glass[] = Volume In BoundingBox{-e, -e, -e, width, pane + e, height};
glass[] += Volume In BoundingBox{-e, pane + gap - e, -e, width, 2 * pane + gap + e, height};
air[] = Volume In BoundingBox{wall - e, -e, floor - e, width - wall + e, depth - wall + e, height - ceiling + e};
air[] -= {glass[]};
brick[] = Volume{:};
brick[] -= {wood[], concrete[], glass[], air[]};
outside[] = Surface In BoundingBox{-e, -e, -e, width + e, e, height + e};
radiator[] = {};
For n In {0 : 1}
  radiator[] += Surface In BoundingBox{starts[n] - e, wall - e, radiator_base - e,
    starts[n] + radiator_width + e, wall + radiator_depth + e, radiator_base + radiator_height + e};
EndFor

Physical Volume("brick") = {brick[]};
Physical Volume("wood") = {wood[]};
Physical Volume("concrete") = {concrete[]};
Physical Volume("air") = {air[]};
Physical Volume("glass") = {glass[]};
Physical Surface("outside") = {outside[]};
Physical Surface("radiator") = {radiator[]};

// The heat moves in the outer wall, and fastest at the edges of the radiators.
Field[1] = Distance;
Field[1].CurvesList = {Unique(Abs(Boundary{ Surface{radiator[]}; }))};
Field[1].Sampling = 40;
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.6 * F1", fine);
Field[3] = MathEval;
Field[3].F = Sprintf("min(%g, %g + 0.8 * max(0, y - %g))", coarse, facade, wall);
Field[4] = Min;
Field[4].FieldsList = {2, 3};
Background Field = 4;
Mesh.MeshSizeExtendFromBoundary = 0;
