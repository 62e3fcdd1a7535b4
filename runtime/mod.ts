/**
 * The runtime alone: it runs compiled programs, and holds no parser and no compiler.
 * @module
 */
export { MemoryLimitError, RunError, SetupError } from "./errors.ts";
export type * from "./outputs/dumps.ts";
export type { ExpectationResult, OutputAxis, OutputResult, OutputValue } from "./outputs/results.ts";
export type { BoundParam, ParamValue } from "./params.ts";
export type { RunPlan } from "./plan.ts";
export type { Backend } from "./engine.ts";
export type { GpuOptions } from "./webgpu/device.ts";
export type { BackendName, Diagnostic, Precision, Program } from "./program/program.ts";
export { loadProgram } from "./stored/load.ts";
export { type Progress, type Results, type RunOptions, Simulation, type SimulationOptions } from "./simulation.ts";
