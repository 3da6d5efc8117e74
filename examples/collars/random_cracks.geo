// A unit plate with cracks of random place, length and direction that keep clear of each other.
DefineConstant[count = 100, seed = 1];

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};
Point(4) = {0, 1, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

// The generator of Park and Miller, so that the plate is the same everywhere.
state = 12345 * seed;
Macro NextRandom
  state = Fmod(16807 * state, 2147483647);
  random = state / 2147483647;
Return

x[] = {}; y[] = {}; r[] = {};
For attempt In {1:10 * count}
  If (#r[] < count)
    Call NextRandom; cx = 0.06 + 0.88 * random;
    Call NextRandom; cy = 0.06 + 0.88 * random;
    Call NextRandom; half = 0.012 + 0.035 * random;
    Call NextRandom; a = Pi * random;
    clear = 1;
    For k In {0:#r[] - 1}
      clear = clear && Hypot(cx - x[k], cy - y[k]) > half + r[k];
    EndFor
    If (clear)
      tag = 10 + 2 * #r[];
      Point(tag) = {cx - half * Cos(a), cy - half * Sin(a), 0};
      Point(tag + 1) = {cx + half * Cos(a), cy + half * Sin(a), 0};
      Line(10 + #r[]) = {tag, tag + 1};
      x[] += cx; y[] += cy; r[] += half;
    EndIf
  EndIf
EndFor

Curve{10:9 + #r[]} In Surface{1};
Physical Curve("edge", 1) = {1:4};
Physical Curve("cracks", 2) = {10:9 + #r[]};
Physical Surface("plate", 10) = {1};
Mesh.MeshSizeMax = 0.03;
