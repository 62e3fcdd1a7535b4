# The twin of examples/qed_foil.qed. Units: c, m_e, 1/omega of the laser.
#   smilei "tables='FOLDER'" smilei_foil.py
import math
wavelength, steps = 2 * math.pi, 4096
dx = wavelength / 128
dt = 0.9375 * dx
Main(geometry="1Dcartesian", interpolation_order=2, number_of_cells=[4096], cell_length=[dx], timestep=dt,
     simulation_time=(steps + 0.25) * dt, number_of_patches=[16], EM_boundary_conditions=[["silver-muller"]],
     solve_poisson=False, random_seed=1, print_every=steps, reference_angular_frequency_SI=wavelength * 299792458. / 1e-6)
def pulse(t):
    return 1200. * math.sin(t / 16) ** 2 * math.sin(t) if 0 < t < 16 * math.pi else 0.
# The profiles are By and Bz of the incoming wave.
Laser(box_side="xmin", space_time_profile=[lambda t: 0., pulse])
common = dict(position_initialization="regular", momentum_initialization="cold", boundary_conditions=[["remove"]])
foil = dict(number_density=trapezoidal(200., xvacuum=15 * wavelength, xplateau=3 * wavelength), particles_per_cell=16, **common)
empty = dict(number_density=0., particles_per_cell=0, **common)
lepton = dict(mass=1., radiation_model="Monte-Carlo", radiation_photon_species="photon", radiation_photon_gamma_threshold=50.)
Species(name="electron", charge=-1., **lepton, **foil)
Species(name="positron", charge=1., **lepton, **empty)
Species(name="ion", mass=3672., charge=1., **foil)
Species(name="photon", mass=0., charge=0., pusher="norm", multiphoton_Breit_Wheeler=["electron", "positron"], **empty)
RadiationReaction(minimum_chi_continuous=1e-3, minimum_chi_discontinuous=1e-3, table_path=tables)
MultiphotonBreitWheeler(table_path=tables)
DiagScalar(every=steps)
