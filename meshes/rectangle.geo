// A rectangle centred on the origin, with round pipes and cables anywhere in it. In the scenario's unit.
// Groups: solid, cable (surfaces); outside, pipe (curves). A pipe is a hole, and a cable is meshed.
SetFactory("OpenCASCADE");

DefineConstant[
  width = 500, height = 500,
  pipes = 1, radius = 25, pipe_x = 0, pipe_y = 0, pipe_pitch = 100,           // a row along x, round its centre
  cables = 0, cable_radius = 10, cable_x = 0, cable_y = 100, cable_pitch = 50
];

Rectangle(1) = {-width / 2, -height / 2, 0, width, height};
holes[] = {};
cores[] = {};
For n In {1 : pipes}
  holes[] += news;
  Disk(news) = {pipe_x + (n - (pipes + 1) / 2) * pipe_pitch, pipe_y, 0, radius};
EndFor
For n In {1 : cables}
  cores[] += news;
  Disk(news) = {cable_x + (n - (cables + 1) / 2) * cable_pitch, cable_y, 0, cable_radius};
EndFor
If (pipes + cables > 0)
  BooleanFragments{ Surface{1, holes[], cores[]}; Delete; }{}
EndIf

solid[] = Surface{:};
solid[] -= {holes[], cores[]};
Physical Surface("solid") = {solid[]};
Physical Curve("outside") = Abs(CombinedBoundary{ Surface{:}; });
If (cables > 0)
  Physical Surface("cable") = {cores[]};
EndIf
If (pipes > 0)
  Physical Curve("pipe") = Abs(Boundary{ Surface{holes[]}; });
  Delete{ Surface{holes[]}; }
EndIf
