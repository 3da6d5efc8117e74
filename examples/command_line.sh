#!/bin/sh
# An airfoil's capacity, a point mapped there and back, and a grid for a viscous flow solver.
# Needs confmap on the PATH, and writes into the current directory.
set -eu
airfoil=$(dirname "$0")/naca2412.dat

confmap solve "$airfoil"
echo 0.5 0.2 | confmap eval "$airfoil" --points - | confmap eval "$airfoil" --points - --inverse
confmap mesh "$airfoil" -o naca2412.su2 --grid c --yplus 1 --reynolds 6e6 --plot naca2412.svg
