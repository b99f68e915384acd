// A floor slab through a three-layer wall, with an insulating insert. In millimetres.
// The outside is at x < 0, and the rooms are behind the block, above and below the slab.
// Groups: brick, wool, block, concrete, insert (surfaces); outside, inside (curves).
SetFactory("OpenCASCADE");

DefineConstant[
  brick = 120, wool = 120, block = 200,  // the layers, from outside
  slab = 200,                            // the slab's thickness
  joint = 30,                            // wool under the slab
  insert = wool, insert_start = brick,   // the insert's width, and its distance from the outer face
  height = 1000, reach = 1000            // of wall above and below the slab, and of slab into the room
];

wall = brick + wool + block;
faces[] = {0, brick, brick + wool, wall};
For n In {0 : 2}
  Rectangle(1 + n) = {faces[n], -height, 0, faces[n + 1] - faces[n], height - joint};
  Rectangle(4 + n) = {faces[n], slab, 0, faces[n + 1] - faces[n], height};
EndFor
Rectangle(7) = {0, -joint, 0, wall, joint};
Rectangle(8) = {0, 0, 0, wall + reach, slab};
Rectangle(9) = {insert_start, 0, 0, insert, slab};
BooleanFragments{ Surface{1 : 9}; Delete; }{}

e = 1e-3;
top = slab + height + e;
inserts[] = Surface In BoundingBox{insert_start - e, -e, -e, insert_start + insert + e, slab + e, e};
slabs[] = Surface In BoundingBox{-e, -e, -e, wall + reach + e, slab + e, e};
slabs[] -= {inserts[]};
inside[] = Curve In BoundingBox{wall - e, -height - e, -e, wall + reach + e, top, e};
inside[] -= Curve In BoundingBox{wall + reach - e, -e, -e, wall + reach + e, slab + e, e};

Physical Surface("brick") = {1, 4};
Physical Surface("wool") = {2, 5, 7};
Physical Surface("block") = {3, 6};
Physical Surface("concrete") = {slabs[]};
Physical Surface("insert") = {inserts[]};
Physical Curve("outside") = Curve In BoundingBox{-e, -height - e, -e, e, top, e};
Physical Curve("inside") = {inside[]};
