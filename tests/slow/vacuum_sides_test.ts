import { TARGETS } from "../support/backends.ts";
import { testSides } from "../vacuum/sides.ts";

testSides(TARGETS.find(({ name }) => name === "webgpu"));
