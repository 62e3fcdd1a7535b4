import { JOBS } from "./catalogue.ts";
import { validate } from "./command.ts";

Deno.exit(await validate(Deno.args, JOBS, new URL("worker.ts", import.meta.url)));
