#!/usr/bin/python3
"""A grid around an ellipse, from the Gmsh SDK:  ellipse.py path/to/libconfmap_plugin.so"""
import ctypes
import sys

import gmsh

gmsh.initialize()
ctypes.CDLL(sys.argv[1])

gmsh.model.occ.addEllipse(0, 0, 0, 2, 1)
gmsh.model.occ.synchronize()

gmsh.plugin.setNumber("ConformalMap", "FirstHeight", 1e-3)
gmsh.plugin.run("ConformalMap")
gmsh.write("ellipse.msh")
gmsh.finalize()
