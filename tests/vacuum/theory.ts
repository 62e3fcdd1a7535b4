export * from "../../validation/references/vacuum.ts";
