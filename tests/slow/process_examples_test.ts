import { testExample } from "../support/examples.ts";

const inF32 = (params = {}) => ({ "wasm f32": params });

testExample("photon_birefringence");
testExample("own_processes", inF32());
testExample("bremsstrahlung", inF32());

testExample("radiation_models", inF32());
testExample("stochastic_emission", inF32({ samples: 3000 }));
testExample("polarized_positrons", inF32({ samples: 4000 }));
testExample("slabs", inF32({ samples: 30000 }));
testExample("slabs", inF32({ samples: 30000, beam_energy: "1 GeV" }));
testExample("birefringent_fields", inF32({ samples: 3000 }));
testExample("spin_splitting", inF32({ samples: 5000 }));
testExample("polarized_gamma_rays", inF32({ samples: 3000 }));
