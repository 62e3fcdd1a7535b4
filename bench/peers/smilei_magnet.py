# The twin of examples/qed_magnet.qed. Units: c, m_e, 1/omega for a wavelength of 1 um. The weights add up to 1.
#   smilei "tables='FOLDER'" smilei_magnet.py
import math, numpy as np
count, steps, dt = 65536, 400, 0.005
Main(geometry="1Dcartesian", interpolation_order=2, number_of_cells=[128], cell_length=[1.], timestep=dt,
     simulation_time=(steps + 0.25) * dt, number_of_patches=[8], EM_boundary_conditions=[["periodic"]], solve_poisson=False,
     time_fields_frozen=1e9, random_seed=1, print_every=steps, reference_angular_frequency_SI=2 * math.pi * 299792458. / 1e-6)
schwinger = 1 / 2.42631024e-6
ExternalField(field="Bz", profile=constant(1e-3 * schwinger))
x = (np.arange(count) + 0.5) * 128. / count
Species(name="electron", mass=1., charge=-1., boundary_conditions=[["periodic"]],
        position_initialization=np.array([x, 0 * x + 1. / count]), momentum_initialization=np.array([0 * x + 1000., 0 * x, 0 * x]),
        radiation_model="Monte-Carlo", radiation_photon_species="photon", radiation_photon_gamma_threshold=0.)
Species(name="photon", mass=0., charge=0., pusher="norm", boundary_conditions=[["periodic"]],
        number_density=0., particles_per_cell=0, position_initialization="random", momentum_initialization="cold")
RadiationReaction(minimum_chi_continuous=1e-4, minimum_chi_discontinuous=1e-4, table_path=tables)
DiagScalar(every=steps)
