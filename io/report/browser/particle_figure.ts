// Particles or tracks, with a choice of the attributes to draw them by.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { type Column, type ParticleFigure, rangeOf } from "../model.ts";
import type { Card } from "./card.ts";
import { colourOf, markRamp } from "./colours.ts";
import { showValue } from "./labels.ts";
import { particlePlot, type Swarm } from "./particle_plot.ts";
import type { Table } from "./save.ts";
import { domainOf, padded, type Span, suitsLog } from "./scales.ts";

/** The first pair of these whose values both vary. */
const FAVOURITES = {
  particles: [["x", "y"], ["x", "momentum.x"], ["momentum.x", "momentum.y"]],
  tracks: [["x", "y"], ["x", "z"], ["y", "z"], ["t", "x"], ["t", "y"], ["t", "z"]],
};

function startingColumns({ kind, columns }: ParticleFigure): Column[] {
  const varying = columns.filter(({ values }) => d3.ascending(...rangeOf(values)) < 0);
  // On a 1D grid, y says nothing.
  const isLine = columns.filter(({ mayWrap }) => mayWrap).length === 1;
  const pairs = FAVOURITES[kind].filter((pair) => !isLine || !(pair.includes("y") || pair.includes("z")))
    .map((pair) => pair.flatMap((wanted) => varying.filter(({ name }) => name === wanted)));
  return pairs.find(({ length }) => length === 2) ?? [...new Set([...varying, ...columns])].slice(0, 2);
}

export function showParticles(card: Card, figure: ParticleFigure): void {
  const { kind, columns, groups, times } = figure;
  const species = [...new Set(groups.map(({ species }) => species))];
  const isTracks = kind === "tracks";
  let end = 0;
  const swarms = groups.map((group, k): Swarm => ({
    ...group,
    rows: d3.range(end, end += group.count),
    colour: colourOf(isTracks && species.length === 1 ? k : species.indexOf(group.species)),
  }));
  const [x, y] = startingColumns(figure);
  const { controls } = card;
  const options = columns.map(({ name }) => name);
  const chosenColumn = (menu: string): Column | undefined => columns[controls.chosen(menu, options) ?? -1];
  const state = {
    x: chosenColumn("Across") ?? x,
    y: chosenColumn("Up") ?? y,
    shade: chosenColumn("Colour"),
    only: species[controls.chosen("Species", species) ?? -1] as string | undefined,
    frame: times ? controls.slid(times) ?? times.values.length - 1 : 0,
    isFitted: controls.switched("Fit to frame") ?? false,
  };

  const draw = (): void => {
    const chosen = swarms.filter(({ species }) => (state.only ?? species) === species);
    const shown = chosen.filter(({ frame }) => isTracks || frame === state.frame);
    const reach = (state.isFitted ? shown : chosen).flatMap(({ rows }) => rows);
    const spanOf = (column: Column, pad = padded): Span => {
      const values = new Float64Array(reach.map((row) => column.values[row]));
      const isLog = !isTracks && /^(kinetic_energy|chi|weight)$/.test(column.name) && !values.includes(0) &&
        suitsLog([values]);
      return { ...column, isLog, domain: pad(domainOf([values], isLog), isLog) };
    };
    const when = times ? [showValue(times, times.values[state.frame])] : [];
    const plot = particlePlot({
      isTracks,
      isNarrow: card.isNarrow,
      swarms: shown,
      columns: [state.x, state.y, ...isTracks ? [columns[0]] : [], ...state.shade ? [state.shade] : []],
      x: spanOf(state.x),
      y: spanOf(state.y),
      shade: state.shade &&
        { values: state.shade.values, scale: { ...spanOf(state.shade, ([low, high]) => [low, high]), ramp: markRamp } },
      legend: state.shade || species.length < 2 ? [] : species.slice(0, 16)
        .map((name, k) => ({ name, colour: colourOf(k) })).filter(({ name }) => (state.only ?? name) === name),
      caption: [...shown.length === 0 ? ["no particles"] : [], ...when].join(", "),
    });
    card.show(plot, (): Table => ({
      columns: [{ name: "species", unit: "" }, times ?? { name: "id", unit: "" }, ...columns],
      rows: shown.flatMap(({ species, id, rows }) =>
        rows.map((row) => [species, id ?? times!.values[state.frame], ...columns.map(({ values }) => values[row])])
      ),
    }));
  };
  const set = (change: Partial<typeof state>): void => {
    Object.assign(state, change);
    draw();
  };

  draw();
  const menu = <Item>(
    label: string,
    names: string[],
    items: readonly Item[],
    key: "x" | "y" | "shade" | "only",
  ): void =>
    controls.menu(
      label,
      { options: names, chosen: items.indexOf(state[key] as Item) },
      (k) => set({ [key]: items[k] }),
    );
  controls.arrange(() => {
    if (times) controls.slider(times, state.frame, (frame) => set({ frame }));
    menu("Across", options, columns, "x");
    menu("Up", options, columns, "y");
    if (!isTracks) menu("Colour", ["species", ...options], [undefined, ...columns], "shade");
    if (species.length > 1) menu("Species", ["all", ...species], [undefined, ...species], "only");
    if (times && times.values.length > 1) {
      controls.toggle("Fit to frame", state.isFitted, (isFitted) => set({ isFitted }));
    }
  });
}
