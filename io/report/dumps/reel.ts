// The frames of one output over time: every `stride`-th, and the newest.

export interface Frame {
  /** Which of the output's dumps it is, from 0. */
  readonly index: number;
  readonly step: number;
  readonly time: number;
}

export interface Reel<Content> {
  readonly name: string;
  readonly stride: number;
  readonly frames: readonly (Frame & Content)[];
}

/** A dump of a step that the reel has reached replaces what it holds from that step on. */
export function withFrame<Content>(
  { frames, stride }: Reel<Content>,
  frame: Omit<Frame, "index"> & Content,
): (Frame & Content)[] {
  const earlier = frames.filter(({ step }) => step < frame.step);
  const replaced = frames[earlier.length];
  const index = replaced?.step === frame.step ? replaced.index : (earlier.at(-1)?.index ?? -1) + 1;
  return [...earlier.filter((kept) => kept.index % stride === 0), { ...frame, index }];
}

export function withHalfTheFrames<Whole extends Reel<unknown>>(reel: Whole): Whole {
  const stride = 2 * reel.stride;
  const frames = reel.frames.filter(({ index }, k) => index % stride === 0 || k === reel.frames.length - 1);
  return { ...reel, stride, frames };
}

export function framesNote({ frames }: Reel<unknown>): string[] {
  const taken = frames.at(-1)!.index + 1;
  return frames.length < taken ? [`Thinned to ${frames.length} of ${taken} times.`] : [];
}
