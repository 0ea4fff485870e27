/** A failure says what was done, what was seen, and where to look. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { checksOf, gradePatched } from "../../kernel-patches/grading.ts";
import { KERNEL_PATCHES, REFERENCE } from "../../kernel-patches/patches.ts";

async function verdict(mutant, id, seed = 1) {
  const result = await gradePatched([REFERENCE, join(KERNEL_PATCHES, "mutants", `${mutant}.patch`)], {
    only: [id],
    seed,
  });
  return checksOf(result).find((check) => check.id === id);
}

test("a writable parent is shown with both entries, and drawn", async () => {
  const { message, hint, evidence } = await verdict("fork-leaves-parent-writable", "cow-fork/copy-on-write");
  expect(message).toMatch(/^The child stored to 0x\w+ after fork, and the grandchild saw the new value\.\n/);
  expect(message).toMatch(
    /still writable \(frame (0x\w+), flags VRWU; the grandchild's: frame \1, flags VRU \+ bit 8\)/,
  );
  expect(hint).toContain("clear PTE_W");
  expect(evidence[0].moments).toHaveLength(2);
});

test("a panic comes with the store that caused it and a backtrace, and costs its own share", async () => {
  const { message, locations, score } = await verdict("fault-panics-at-maxva", "cow-fork/bad-faults");
  expect(message).toMatch(/During a store to 0x4000000000 by the child:\nThe kernel panicked/);
  const functions = ["leaf_slot", "pte_find", "vm_unshare", "usertrap"];
  expect(message.match(/\w+(?= \(kernel\/\w+\.c:\d+\))/g)).toEqual(functions);
  expect(locations.map(({ label }) => label).sort()).toEqual(functions.toSorted());
  expect(score).toBe(4.5);
});

test("an unlocked change names its line and the count", async () => {
  const { message } = await verdict("increment-unlocked", "memory-accounting/refcount-lock");
  expect(message).toMatch(/\(kref\.count\[\d+\]\)/);
  expect(message).toMatch(/on fork: kref_increment \(kernel\/kalloc\.c:\d+\), holding no lock/);
  expect(message).toMatch(/on exit: kref_decrement .*, holding kref\.lock/);
});

test("a hang in usertests is found by its silence, long before the host's time is up", async () => {
  const { status, message } = await verdict("copyout-loops-at-maxva", "hardening/usertests");
  expect(status).toBe("fail");
  expect(message).toMatch(/^Time ran out after 500 guest seconds[\s\S]*copyout \(kernel\/vm\.c:\d+\)/);
});

test("a race is found on a seed where bytes on a stack rise with each fork, as the count does", async () => {
  expect((await verdict("counts-unlocked", "hardening/races", 3)).status).toBe("fail");
});

test("a race names the seed that replays it", async () => {
  const first = await verdict("count-tested-after-unlock", "hardening/races");
  expect(first.message).toContain("--seed 1 replays");
  expect((await verdict("count-tested-after-unlock", "hardening/races")).message).toBe(first.message);
});
