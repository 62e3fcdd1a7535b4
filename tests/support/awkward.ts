// A script of each core, to be written with plain names and texts or with awkward ones.

/** `$0`, `$1`... stand for names. */
export const SCRIPTS = {
  pic: `
    param $0 = 1e5 T; param $1 = "FILE"; let $2($3) = $3 * $0
    simulation pic { duration = 1 fs; step = 0.25 fs }
    field $4: prescribed { B = [0, 0, $2(2)] }
    species $5: electron { file = $1 }
    species $6: photon {}
    process compton { on = $5; photons = $6 }
    output $7 = mean(momentum.y of $5) in mc every 0.5 fs
    output $8 = tracks([$5, $6], 2) every 0.5 fs
    output $9 = particles($5)
    expect abs($7) > 0`,
  vacuum: `
    param $0 = 0.01; let $1($2) = $0 * E_S * cos(2 pi * $2 / 2 um)
    simulation vacuum { duration = 0.4 um / c; step = 0.1 um / c }
    grid { x = 0..2 um; cells = [16] }
    field $3: initial { E = [0, $1(x), 0] }
    field $4: initial { B = [0, 0, $0 * B_S] }
    process heisenberg_euler {}
    output $5 = max(E_nl.y of grid) every 0.2 um / c
    output $6 = mesh(E.y)
    output $7 = $8 * $5 for $8 in points(0..1, 2)
    output $9 = field_energy`,
  dirac: `
    param $0 = 0.1; let $1($2) = $0 * mc2 * cos(2 pi * $2 / 64 l_C)
    simulation dirac { duration = 1 t_C; step = 0.25 t_C; tolerance = 0.1 }
    grid { x = -32 l_C..32 l_C; cells = [64] }
    field $3: potential { V = $1(x) }
    species $4: electron { width = 4 l_C }
    output $5 = mean_energy every 0.5 t_C
    output $6 = mesh(density)
    output $7 = $8 * $5 for $8 in points(0..1, 2)
    output $9 = negative_share`,
  worldline: `
    param $0 = 0.5; let $1($2) = $0 * B_S * $2
    simulation worldline { loops = 1024; points = 16 }
    field $3: potential { A = [0, $1(x), 0] }
    output $5 = lagrangian([$4, 0, 0]) for $4 in points(0..l_C, 2)
    output $6 = lagrangian([0, 0, 0])
    output $7 = $8 * $6 for $8 in points(0..1, 2)
    output $9 = 2 * $6`,
};

export const PLAIN = Array.from({ length: 10 }, (_, k) => `name${k}`);
/** Of JavaScript's objects; of WGSL and AssemblyScript; of Windows and of our own files; and twins but for case or accent. */
export const AWKWARD = [
  "constructor toString valueOf hasOwnProperty then __proto__ prototype length toJSON __defineGetter__",
  "fn var struct loop f32 vec3f v128 usize memory export",
  "aux prn lpt1 manifest report con outputs checkpoints NUL results",
  "größe Größe é e_ 波长 τ tau TAU Tau Τ",
].map((names) => names.split(" "));
/** Each of ten names in each of ten places. */
export const TURNS = AWKWARD[0].map((_, turn) => AWKWARD[0].map((_, k, names) => names[(k + turn) % names.length]));

export const MARKUP = "</script><img src=x onerror=alert(1)> */ ${x} `\\ '; @compute =cmd|x \x1b[2J";
export const FILE = "données é <b>&amp; 50%#1 $x.csv";

export function written(core, names, { file = "beam.csv", comment = "" } = {}) {
  const script = SCRIPTS[core].replace(/\$(\d)/g, (_, k) => names[k]).replace("FILE", () => file);
  return `# ${comment}${script.replaceAll("\n", () => ` # ${comment}\n`)}`;
}
