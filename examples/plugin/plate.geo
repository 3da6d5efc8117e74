// A plate with a hole and a crack. Its last line is all that the plugin adds:
//   confmap-gmsh plate.geo -2
SetFactory("OpenCASCADE");
Rectangle(1) = {-1.5, -1, 0, 3, 2};
Disk(2) = {-0.7, 0.1, 0, 0.25};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Point(11) = {0.2, -0.3, 0};
Point(12) = {0.9, 0.2, 0};
Line(11) = {11, 12};
Curve{11} In Surface{1};
Physical Curve("crack", 1) = {11};
Physical Surface("plate", 2) = {1};
Mesh.MeshSizeMax = 0.08;

Plugin(ConformalMap).Run;
