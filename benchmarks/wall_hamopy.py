"""HAMSTAD 5's wall in hamopy, as the peer of moisture.py. It runs in an environment of its own.

python wall_hamopy.py DAYS LARGEST_STEP ELEMENTS [CLIMATE.txt]
"""

import json
import sys
import time

import numpy as np
from hamopy import ham_library
from hamopy.algorithm import calcul
from hamopy.classes import Boundary, Mesh, Time
from hamopy.materials.hamstad import BM5_brick, BM5_insulation, BM5_mortar
from hamopy.postpro import distribution

if __name__ == "__main__":
    days, step, elements = float(sys.argv[1]), float(sys.argv[2]), json.loads(sys.argv[3])
    outside = {"T": 273.15, "HR": 0.8}
    if len(sys.argv) > 4:
        outside = {"file": sys.argv[4], "delimiter": "\t", "time": "time", "T": "T", "HR": "HR"}
    climates = [
        Boundary("Fourier", h_t=25.0, h_m=1.8382e-7, **outside),
        Boundary("Fourier", T=293.15, HR=0.6, h_t=8.0, h_m=5.8823e-8),
    ]
    mesh = Mesh([BM5_brick, BM5_mortar, BM5_insulation], [0.365, 0.015, 0.040], elements)
    steps = Time("variable", delta_t=900, t_max=days * 86400, iter_max=12, delta_min=1e-3, delta_max=step)
    start = time.perf_counter()
    result = calcul(mesh, climates, {"T": 298.15, "HR": 0.6}, steps)
    seconds = time.perf_counter() - start
    depths = np.array([380.5, 390.5, 400.5, 419.5]) / 1000
    temperature, humidity = (distribution(result, name, depths, days * 86400) for name in ("T", "HR"))
    water = BM5_insulation.w(ham_library.p_c(humidity, temperature), temperature)
    print(json.dumps({"seconds": seconds, "steps": len(result["t"]), "water": water.tolist()}))
