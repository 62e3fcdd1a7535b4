# The twin of examples/thermal_2d.qed and thermal_3d.qed. Units: c, m_e, 1/omega_pe.
#   smilei "dim=2; size=128; crowd=32; steps=20; patch=16; mode='on'" smilei_thermal.py
import math
dx = 0.1
patches = size // patch
Main(geometry="%dDcartesian" % dim, interpolation_order=2, number_of_cells=[size] * dim, cell_length=[dx] * dim,
     timestep=0.95 * dx / math.sqrt(dim), number_of_timesteps=steps, number_of_patches=[patches] * dim,
     patch_arrangement="hilbertian" if patches & (patches - 1) == 0 else "linearized_" + "XYZ"[:dim],
     EM_boundary_conditions=[["periodic"]], solve_poisson=False, random_seed=1, print_every=1)
Vectorization(mode=mode)
for name, mass, charge, where in (("ion", 1836., 1., "random"), ("electron", 1., -1., "ion")):
    Species(name=name, mass=mass, charge=charge, number_density=1., particles_per_cell=crowd, position_initialization=where,
            momentum_initialization="maxwell-juettner", temperature=[0.01], boundary_conditions=[["periodic"]])
DiagScalar(every=steps)
