// A series, a histogram, a mesh or a scan: one view of it at a time, with sliders for the axes that it leaves out.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { type Component, type GridFigure, type Quantity, rangeOf } from "../model.ts";
import type { Card } from "./card.ts";
import { colourOf, colourScale, markRamp } from "./colours.ts";
import type { Plot } from "./frame.ts";
import { heatMap } from "./heat_map.ts";
import { showValue } from "./labels.ts";
import { type Curve, linePlot } from "./line_plot.ts";
import type { Table } from "./save.ts";
import { domainOf, padded, suitsLog } from "./scales.ts";
import { axisOf, cut, startOf, type View, viewsOf } from "./views.ts";

interface State {
  view: View;
  /** Lines can show several at once. */
  components: readonly Component[];
  /** An index along each axis. */
  at: readonly number[];
  isLog: boolean;
  /** The scale fits what is shown, rather than all that the sliders reach. */
  isFitted: boolean;
}

function heldAxes({ axes }: GridFigure, view: View): number[] {
  return d3.range(axes.length).filter((k) => !view.axes.includes(k));
}

function captionOf(figure: GridFigure, { view, components, at }: State): string {
  return heldAxes(figure, view).map((k) => showValue(figure.axes[k], axisOf(figure, components[0], k).values[at[k]]))
    .join(", ");
}

/** What is shown, a row for each point. Staggered components lie at different places, so each brings its own. */
function tableOf(figure: GridFigure, { view, components, at }: State): Table {
  const isStaggered = new Set(components.map(({ shifts }) => String(shifts))).size > 1;
  const lengths = view.axes.map((k) => figure.axes[k].values.length);
  const indexAlong = (k: number, row: number): number =>
    k === view.axes[0] ? Math.floor(row / (lengths[1] ?? 1)) : k === view.axes[1] ? row % lengths[1] : at[k];
  const columns: (Quantity & { read: (row: number) => number })[] = [];
  for (const component of components) {
    for (const k of isStaggered || component === components[0] ? figure.axes.keys() : []) {
      const { name, unit, values, edges } = axisOf(figure, component, k);
      const add = (name: string, from: Float64Array): number =>
        columns.push({ name, unit, read: (row) => from[indexAlong(k, row)] });
      add(isStaggered ? `${name} of ${component.name}` : name, values);
      if (!edges) continue;
      add(`${name} from`, edges);
      add(`${name} to`, edges.subarray(1));
    }
    const { values, errors } = cut(figure, component, { along: view.axes, at });
    columns.push({ name: component.name, unit: figure.unit, read: (row) => values[row] });
    if (errors) columns.push({ name: `${component.name} error`, unit: figure.unit, read: (row) => errors[row] });
  }
  return { columns, rows: d3.range(lengths[0] * (lengths[1] ?? 1)).map((row) => columns.map(({ read }) => read(row))) };
}

/** A logarithmic scale shows the size of values that can be negative, and says so in their name. */
function drawnComponents({ components, isLog }: State): readonly Component[] {
  return components.map((part) =>
    isLog && rangeOf(part.values)[0] < 0 ? { ...part, name: `|${part.name}|`, values: part.values.map(Math.abs) } : part
  );
}

function drawMap(figure: GridFigure, state: State, isNarrow: boolean): Plot {
  const { view, at, isLog, isFitted } = state;
  const [component] = drawnComponents(state);
  const [x, y] = view.axes.map((k) => axisOf(figure, component, k));
  const { values, errors } = cut(figure, component, { along: view.axes, at });
  const colours = colourScale({ name: component.name, unit: figure.unit }, isFitted ? values : component.values, isLog);
  return heatMap({ x, y, values, errors, colours, isNarrow, caption: captionOf(figure, state) });
}

function withErrorBars({ values, errors }: Pick<Component, "values" | "errors">): Float64Array[] {
  return errors ? [values, ...[-1, 1].map((sign) => values.map((value, k) => value + sign * errors[k]))] : [values];
}

function drawLines(figure: GridFigure, state: State, isNarrow: boolean): Plot {
  const { view: { axes: [along, by] }, at, isLog, isFitted } = state;
  const components = drawnComponents(state);
  const curveOf = (component: Component, at: readonly number[]): Omit<Curve, "name" | "colour"> => {
    const { values: x, edges } = axisOf(figure, component, along);
    const { values: y, errors } = cut(figure, component, { along: [along], at });
    return { x, edges, y, errors };
  };
  const curves: Curve[] = by === undefined
    ? components.map((part, k) => ({
      ...curveOf(part, at),
      name: part.name,
      colour: colourOf(figure.components.indexOf(state.components[k])),
    }))
    : Array.from(figure.axes[by].values, (value, k) => ({
      ...curveOf(components[0], at.with(by, k)),
      name: showValue(figure.axes[by], value),
      quantity: components[0].name,
      colour: markRamp(k / (figure.axes[by].values.length - 1)),
    }));
  const axis = figure.axes[along];
  const reach = (isFitted ? curves.map(({ y, errors }) => ({ values: y, errors })) : components).flatMap(withErrorBars);
  const domain = domainOf(axis.edges && !isLog ? [...reach, [0]] : reach, isLog, figure.isPeaked ? 12 : 30);
  const [low, high] = padded(domain, isLog);
  const xDomain = domainOf(curves.map(({ x, edges }) => edges ?? x), axis.isLog, Infinity);
  return linePlot(curves, {
    isNarrow,
    x: { ...axis, domain: axis.edges || axis.values.length > 48 ? xDomain : padded(xDomain, axis.isLog) },
    y: {
      name: components.length > 1 ? figure.name : components[0].name,
      unit: figure.unit,
      isLog,
      domain: [axis.edges && domain[0] === 0 ? 0 : low, high],
    },
    caption: [curves.every(({ y }) => !y.some(Number.isFinite)) && "no values", captionOf(figure, state)]
      .filter(Boolean).join(" at "),
  });
}

export function showGrid(card: Card, figure: GridFigure): void {
  const { controls } = card;
  const views = viewsOf(figure);
  const labels = views.map(({ label }) => label);
  const strongest = d3.greatest(figure.components, ({ values }) => d3.max(rangeOf(values), Math.abs)) ??
    figure.components[0];
  const at = startOf(figure).map((start, k) => controls.slid(figure.axes[k]) ?? start);
  const isFitted = controls.switched("Fit to frame") ?? false;
  const state: State = { view: views[0], components: [], at, isLog: false, isFitted };
  const draw = (): void =>
    card.show(
      (state.view.kind === "map" ? drawMap : drawLines)(figure, state, card.isNarrow),
      () => tableOf(figure, state),
    );
  const set = (change: Partial<State>): void => {
    Object.assign(state, change);
    draw();
  };

  const choicesOf = ({ axes }: View): (readonly Component[])[] => [
    ...axes.length === 1 && figure.components.length > 1 ? [figure.components] : [],
    ...figure.components.map((component) => [component]),
  ];
  const open = (): void => {
    const view = views[controls.chosen("View", labels) ?? 0];
    const choices = choicesOf(view);
    const options = choices.map((parts) => parts.length > 1 ? "all" : parts[0].name);
    const choice = controls.chosen("Component", options) ??
      (view.axes.length === 1 ? 0 : figure.components.indexOf(strongest));
    const components = choices[choice];
    const arrays = components.map(({ values }) => values);
    const [low, high] = rangeOf(...arrays);
    // A pulse's faint tails are no reason for a logarithmic scale, but a spectrum's and a histogram's are.
    const isField = components[0].shifts !== undefined && !figure.isPeaked;
    const isLog = controls.switched("Log scale") ??
      (!isField && suitsLog(arrays, view.kind === "map" || !figure.axes[view.axes[0]].edges ? 100 : 30));
    set({ view, components, isLog });

    const held = heldAxes(figure, view).filter((k) => figure.axes[k].values.length > 1);
    controls.arrange(() => {
      for (const k of held) {
        controls.slider(axisOf(figure, components[0], k), state.at[k], (index) => set({ at: state.at.with(k, index) }));
      }
      controls.menu("View", { options: labels, chosen: views.indexOf(view) }, reopen("Component", "Log scale"));
      controls.menu("Component", { options, chosen: choice }, reopen("Log scale"));
      if (low < high) controls.toggle("Log scale", isLog, (isLog) => set({ isLog }));
      if (held.length > 0) controls.toggle("Fit to frame", state.isFitted, (isFitted) => set({ isFitted }));
    });
  };
  const reopen = (...outdated: string[]) => (): void => {
    controls.forget(...outdated);
    open();
  };
  open();
}
