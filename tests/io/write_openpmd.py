"""Writes particles as another code might: in its own units, by cell and offset, with macroparticles' momenta."""
import sys

import h5py
import numpy as np

with h5py.File(sys.argv[1], "w") as file:
    file.attrs.update(openPMD=np.bytes_("1.0.0"), particlesPath="species/")
    file.create_group("data/9/species/beam")
    file.create_group("data/10/species/ions")
    beam = file.create_group("data/10/species/beam")

    def record(name, dimension, macro_weighted, power, unit, **parts):
        for axis, values in parts.items():
            path = name if axis == "scalar" else f"{name}/{axis}"
            if np.isscalar(values):
                beam.create_group(path).attrs.update(value=values, shape=np.uint64([2]))
            else:
                beam.create_dataset(path, data=values, compression="gzip")
            beam[path].attrs["unitSI"] = unit
        dimension = np.float64(dimension + [0] * (7 - len(dimension)))
        beam[name].attrs.update(unitDimension=dimension, macroWeighted=np.uint32(macro_weighted), weightingPower=power)

    record("position", [1], 0, 0.0, 1e-6, x=np.float32([0.25, 0.5]), z=np.array([0.75, 0], ">f8"))
    record("positionOffset", [1], 0, 0.0, 1e-6, x=np.int32([-3, 4]), z=10.0)
    record("momentum", [1, 1, -1], 1, 1.0, 1e-22, x=np.float32([8, 30]), y=0.0, z=np.float32([-4, 5]))
    record("weighting", [], 1, 1.0, 1.0, scalar=np.float32([4, 10]))
    record("mass", [0, 1], 0, 1.0, 9.109e-31, scalar=1.0)
    record("id", [], 0, 0.0, 1.0, scalar=np.uint64([2**63 + 1, 2]))
    record("opticalDepth", [], 0, 0.0, 1.0, scalar=np.float32([1, 2]))
print("null")
