import { testExample } from "../support/examples.ts";

testExample("worldline_constant");
testExample("worldline_cosine");
