// Photon emission and pair creation, with spin and polarization, against Smilei without them.
import type { Results } from "../../mod.ts";
import type { Figure } from "../harness/figure.ts";
import { checkNear, type Context, type Group, takeTurns } from "../harness/group.ts";
import { runWhole } from "../harness/sauter.ts";
import { findSmilei, type Scalars, writeTables } from "../peers/smilei.ts";
import { example } from "../workloads.ts";

/** The outputs of each script, from Smilei's scalars. */
const TWINS: Readonly<Record<string, (last: Scalars) => Scalars>> = {
  magnet: (last) => ({ kinetic: last.Ukin_electron, yield: last.Ntot_photon / last.Ntot_electron }),
  foil: (last) => ({
    in_ions: last.Ukin_ion,
    in_photons: last.Ukin_photon,
    positrons_per_ion: last.Ntot_positron / last.Ntot_ion,
  }),
};

/** Holds Smilei to the script's own expectations. */
function checkTwin(outputs: Scalars, { expectations }: Results): void {
  for (const [name, value] of Object.entries(outputs)) {
    const { target, tolerance } = expectations.find(({ text }) => text.includes(`${name} =`))!;
    checkNear(`Smilei's \`${name}\``, value, target as number, tolerance as number);
  }
}

async function* measure(context: Context): AsyncIterable<Figure> {
  const smilei = findSmilei(context);
  if (smilei) await writeTables(context.folder);
  for (const [twin, outputsOf] of Object.entries(TWINS)) {
    const workload = example(`qed_${twin}`);
    let latest: Results;
    const ours = (precision: "f32" | "f64") => async (): Promise<number> => {
      latest = await runWhole(workload, { precision });
      return latest.timing.loop_s;
    };
    const peer = smilei && (async (): Promise<number> => {
      const { seconds, last } = await smilei(twin, { tables: context.folder });
      checkTwin(outputsOf(last), latest);
      return seconds;
    });
    const [single, theirs, double] = await takeTurns(context.rounds, [ours("f32"), peer, ours("f64")]);
    const other = { label: "Smilei f64", costs: theirs };
    const common = { name: workload.name, unit: "s", other, score: "gain" } as const;
    yield { ...common, ours: { label: "f32", costs: single }, target: 4 };
    yield { ...common, ours: { label: "f64", costs: double } };
  }
}

export const qed: Group = { name: "qed", title: "QED with spin against Smilei without", measure };
