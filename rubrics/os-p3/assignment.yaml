# yaml-language-server: $schema=../../schemas/assignment.schema.json
id: os-p3
title: Copy-on-write fork, and memory figures in top

# Half of the real `top`s use floating point and never switch the unit on.
machine: { fpuOn: true }
# Each step of these checks has a much shorter limit of its own.
limits: { guestSeconds: 1200 }

rubrics:
  - id: cow-fork
    title: Copy-on-write fork
    checks:
      - id: two-thirds
        title: A process that holds two thirds of memory can fork
        points: 12
        check: cow-fork/two-thirds.ts#twoThirds
        hint: Two copies of this process do not fit in memory, so fork has to share its frames.
      - id: shares-frames
        title: After fork, both page tables map the same frames, read-only
        points: 10
        check: cow-fork/shares-frames.ts#sharesFrames
      - id: cow-flag
        title: A bit of the entry marks a shared writable page
        points: 3
        check: cow-fork/cow-flag.ts#cowFlag
        hint: Define PTE_COW as a spare bit (8 or 9), and set it where fork clears PTE_W.
      - id: copy-on-write
        title: A store copies its page alone, and processes stay isolated
        points: 12
        check: cow-fork/copy-on-write.ts#copyOnWrite
        hint: On cause 15, allocate a frame, copy the page, map it writable, and release the old frame.
      - id: bad-faults
        title: A store to a forbidden address kills that process alone
        points: 6
        check: cow-fork/bad-faults.ts#badFaults
      - id: out-of-memory
        title: A copy that finds no free frame kills that process alone
        points: 2
        check: cow-fork/out-of-memory.ts#outOfMemory
        hint: When kalloc returns 0 in the fault handler, kill the process and leave its page as it is.
      - id: own-test
        title: An added program holds over half of memory and forks
        points: 5
        check: cow-fork/own-test.ts#ownTest
        hint: Add a program that takes two thirds of RAM with sbrk and then forks. In C, 2 / 3 * n is 0.

  - id: memory-accounting
    title: Reference counts
    checks:
      - id: frees-at-zero
        title: A frame is freed once, when its last mapping goes
        points: 8
        check: memory-accounting/frees-at-zero.ts#freesAtZero
      - id: no-leak
        title: The free count returns to its start
        points: 7
        check: memory-accounting/no-leak.ts#noLeak
      - id: refcount-lock
        title: A shared frame's count changes under a common lock, or atomically
        points: 5
        check: memory-accounting/refcount-lock.ts#refcountLock
        hint: Take the same spinlock around every increment and decrement, even with CPUS=1.

  - id: top
    title: Memory figures in top
    checks:
      - id: total-memory
        title: total memory is the size of RAM, in bytes
        points: 4
        check: top/index.ts#totalMemory
      - id: memory-usage
        title: memory usage is a percentage that follows the true figure
        points: 6
        check: top/index.ts#memoryUsage
      - id: free-and-used
        title: Free and used memory agree with the free list
        points: 3
        check: top/index.ts#freeAndUsed
      - id: mem-percent
        title: Each process's mem% agrees with its size
        points: 8
        check: top/index.ts#memPercent
      - id: atomic-read
        title: The figures are read under the allocator's lock
        points: 4
        check: top/index.ts#atomicRead

  - id: submission
    title: The archive
    archivesOnly: true
    checks:
      - id: name
        title: The archive is named OS_P3_<student id>_<student id>.zip
        points: 2
        check: submission.ts#archiveName
        with: { prefix: OS_P3 }
        hint: "`autograde pack ID ID` makes an archive with the right name."
      - id: changed-files-only
        title: The archive holds only changed and added files
        points: 3
        check: submission.ts#changedFilesOnly
        hint: "`autograde pack ID ID` puts in just those files."

  - id: hardening
    title: Beyond the handout
    checks:
      - id: copyout
        title: The kernel's own stores do not reach other sharers
        points: 0
        check: hardening/kernel-stores.ts#copyout
        hint: copyout writes by physical address and raises no fault. It has to copy each shared page first.
      - id: wait-status
        title: wait stores the exit status into a shared page
        points: 0
        check: hardening/kernel-stores.ts#waitStatus
        hint: After copyout has copied a shared page, it has to write to the new frame.
      - id: read-into-text
        title: read cannot overwrite shared text
        points: 0
        check: hardening/kernel-stores.ts#readIntoText
        hint: copyout should refuse a page that is neither writable nor copy-on-write.
      - id: races
        title: Two harts can release the same frame at once
        points: 0
        onRequest: true
        machine: { harts: 3 }
        check: hardening/races.ts#races
        hint: Decrement the count and test it for zero in one hold of the lock, and act on that value.
      - id: usertests
        title: The tree's usertests pass
        points: 0
        onRequest: true
        limits: { guestSeconds: 20000 }
        check: hardening/usertests.ts#usertests
