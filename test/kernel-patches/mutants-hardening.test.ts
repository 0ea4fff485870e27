/** Each bug that `hardening` is first to catch fails exactly the checks in its header. */
import { testPatches } from "./grading.ts";
import { mutantsOf } from "./patches.ts";

testPatches(mutantsOf("hardening"));
