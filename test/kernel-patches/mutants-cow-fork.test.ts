/** Each bug that `cow-fork` is first to catch fails exactly the checks in its header. */
import { testPatches } from "./grading.ts";
import { mutantsOf } from "./patches.ts";

testPatches(mutantsOf("cow-fork"));
