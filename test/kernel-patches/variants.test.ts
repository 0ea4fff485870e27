/** Every valid way of solving the assignment earns full marks. */
import { testPatches } from "./grading.ts";
import { variants } from "./patches.ts";

testPatches(variants);
