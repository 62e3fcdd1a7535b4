// A Dirac sea on one of several ranks. Only the sea's states are shared out: every rank has all else.
import type { Communicator } from "../communicator.ts";
import type { Share } from "../ranks/share.ts";
import { DiracEngine } from "./engine.ts";
import type { Workspace } from "./workspace.ts";

export class RankEngine extends DiracEngine {
  readonly share: Share = {
    nodes: (recording) => {
      const { axes } = this.program.dumps[recording ?? -1]?.waves ?? this.program;
      const counts = axes.map(({ cells }) => this.formulas.get(cells));
      return this.communicator.rank === 0 ? [{ first: counts.map(() => 0), counts }] : [];
    },
    extent: () => this.sea!.layout.deal,
  };

  constructor(space: Workspace, readonly communicator: Communicator) {
    super(space, communicator);
  }

  override async collect(recording: number): Promise<ArrayBuffer> {
    const records = await super.collect(recording);
    return this.communicator.rank === 0 ? records : new ArrayBuffer(0);
  }
}
