"""Checks files against openPMD 1.1.0 and ED-PIC, and prints their values in SI as h5py and yt read them."""
import json
import os
import re
import sys

import h5py
import numpy as np
import yt

yt.set_log_level(40)
F64, U32, U64, TEXT = "float64", "uint32", "uint64", "text"
SMOOTHING = ["Binomial", "none", "other"]


def get(node, name, kind, length=None, among=None):
    """An attribute that must be there, of exactly this type, and a scalar or an array of this length."""
    where = f"{node.name}@{name}"
    assert name in node.attrs, f"{where} is missing"
    stored = node.attrs.get_id(name)
    assert stored.shape == (() if length is None else (length,)), f"{where} has the shape {stored.shape}"
    if kind == TEXT:
        assert stored.dtype.kind == "S" and stored.get_type().get_cset() == h5py.h5t.CSET_ASCII, f"{where} is not fixed ASCII"
        value = np.char.decode(node.attrs[name], "ascii").tolist()
    else:
        assert stored.dtype == kind, f"{where} is {stored.dtype}"
        value = node.attrs[name].tolist()
    assert among is None or set(np.ravel(value)) <= set(among), f"{where} is {value}"
    return value


def components(record):
    is_scalar = isinstance(record, h5py.Dataset) or "value" in record.attrs
    assert all(re.fullmatch(r"\w+", name, re.ASCII) for name in [os.path.basename(record.name), *([] if is_scalar else record)])
    return {"": record} if is_scalar else dict(record)


def in_si(component):
    unit = get(component, "unitSI", F64)
    if isinstance(component, h5py.Group):
        return np.full(get(component, "shape", U64, 1), get(component, "value", F64) * unit)
    return component[()].astype(str) if component.dtype == U64 else component[()] * unit


def read_record(record):
    assert get(record, "timeOffset", F64) == 0
    values = {name: in_si(component).tolist() for name, component in components(record).items()}
    return {"dimension": get(record, "unitDimension", F64, 7), "values": values}


def read_mesh(mesh):
    rank = next(iter(components(mesh).values())).ndim
    get(mesh, "geometry", TEXT, among=["cartesian"])
    get(mesh, "dataOrder", TEXT, among=["C"])
    get(mesh, "fieldSmoothing", TEXT, among=SMOOTHING)
    get(mesh.parent, "fieldSolver", TEXT, among=["Yee", "CK", "none"])
    get(mesh.parent, "currentSmoothing", TEXT, among=SMOOTHING)
    get(mesh.parent, "chargeCorrection", TEXT, among=["none"])
    for name, kinds in [("fieldBoundary", ["open"]), ("particleBoundary", ["absorbing"])]:
        if "other" in get(mesh.parent, name, TEXT, 2 * rank, ["periodic", "reflecting", "other", *kinds]):
            get(mesh.parent, name + "Parameters", TEXT, 2 * rank)
    unit = get(mesh, "gridUnitSI", F64)
    low, spacing = (np.array(get(mesh, name, F64, rank)) * unit for name in ["gridGlobalOffset", "gridSpacing"])
    points = {}
    for name, component in components(mesh).items():
        position = get(component, "position", F64, rank)
        assert all(0 <= part < 1 for part in position)
        points[name] = [(low[k] + (np.arange(n) + position[k]) * spacing[k]).tolist() for k, n in enumerate(component.shape)]
    method = {name: np.array(mesh.parent.attrs[name]).astype(str).tolist() for name in mesh.parent.attrs}
    return {**read_record(mesh), "method": method, "axes": get(mesh, "axisLabels", TEXT, rank), "points": points}


def read_species(species):
    get(species, "particleShape", F64)
    get(species, "currentDeposition", TEXT, among=["Esirkepov", "none"])
    get(species, "particlePush", TEXT, among=["Boris", "Vay", "free-streaming", "none", "other"])
    get(species, "particleInterpolation", TEXT, among=["uniform", "energyConserving", "momentumConserving", "other"])
    get(species, "particleSmoothing", TEXT, among=SMOOTHING)
    records = {name: read_record(record) for name, record in species.items() if name != "particlePatches"}
    assert {"position", "positionOffset", "momentum", "charge", "mass", "weighting"} <= set(records)
    for name in records:
        assert get(species[name], "macroWeighted", U32) == (name == "weighting")
        assert get(species[name], "weightingPower", F64) == (name in ["momentum", "charge", "mass", "weighting"])
    assert species["weighting"].attrs["unitSI"] == 1 and not any(records["weighting"]["dimension"])
    assert species["id"].dtype == U64

    patches = species["particlePatches"]
    count = len(species["id"])
    assert all(len(values) == count for record in records.values() for values in record["values"].values())
    for name, value in [("numParticles", count), ("numParticlesOffset", 0)]:
        assert in_si(patches[name]).tolist() == [str(value)]
    for record in patches.values():
        get(record, "unitDimension", F64, 7)
    for axis in "xyz":
        at = in_si(species["position"][axis]) + in_si(species["positionOffset"][axis]) - in_si(patches["offset"][axis])
        assert np.all((at >= 0) & (at < in_si(patches["extent"][axis])))
    return records


def with_h5py(path):
    with h5py.File(path, "r") as file:
        get(file, "openPMD", TEXT, among=["1.1.0"])
        get(file, "openPMDextension", U32, among=[1])
        get(file, "basePath", TEXT, among=["/data/%T/"])
        get(file, "iterationEncoding", TEXT, among=["fileBased"])
        assert all(get(file, name, TEXT) for name in ["author", "software", "softwareVersion"])
        assert re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d [-+]\d{4}", get(file, "date", TEXT))
        [(step, iteration)] = file["data"].items()
        assert re.fullmatch(get(file, "iterationFormat", TEXT).replace("%T", f"0*{step}"), os.path.basename(path))
        unit = get(iteration, "timeUnitSI", F64)
        found = {"step": int(step), "time": get(iteration, "time", F64) * unit, "dt": get(iteration, "dt", F64) * unit}
        for kind, read in [("meshes", read_mesh), ("particles", read_species)]:
            if kind + "Path" in file.attrs:
                group = iteration[get(file, kind + "Path", TEXT, among=[kind + "/"])]
                found[kind] = {name: read(node) for name, node in group.items()}
        return found


def with_yt(path):
    dataset = yt.load(path)
    data = dataset.all_data()
    fields = [field for field in dataset.field_list if field[0] in ["openPMD", "io"]]
    if ("io", "particle_mass") in fields:
        fields += [("io", f"particle_position_{axis}") for axis in "xyz"]
    return {
        "time": float(dataset.current_time.to("s")),
        "low": dataset.domain_left_edge.to("m").tolist(),
        "high": dataset.domain_right_edge.to("m").tolist(),
        "values": {name: data[kind, name].d.tolist() for kind, name in fields},
        "units": {name: str(data[kind, name].units) for kind, name in fields},
    }


print(json.dumps([{"h5py": with_h5py(path), "yt": with_yt(path)} for path in sys.argv[1:]]))
