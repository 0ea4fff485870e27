# yaml-language-server: $schema=../../schemas/assignment.schema.json
id: mit-cow
title: The copy-on-write lab of MIT's operating systems course

# The lab's own tests give the points, as they stand in the starter tree. The whole folder is restored, since a test
# can be weakened through its headers and its library too.
restore: [user/]

rubrics:
  - id: tests
    title: The starter's tests
    limits: { guestSeconds: 3000 }
    # Three checks follow cowtest further and further, so that a panic in a late test does not cost the early ones.
    # Each pattern spans whole lines, so a child's complaint in the middle of a test spoils it.
    checks:
      - id: simple
        title: cowtest's simple test passes
        points: 25
        hint: The test forks while it holds two thirds of memory, twice. Share frames, and free them at exit.
        steps:
          - start: cowtest
          - match: '^(simple: ok\n){2}'
      - id: three
        title: cowtest's three-process test passes
        points: 25
        needs: [simple]
        hint: Three processes store to shared pages. Copy on a fault, and free a frame with its last mapping.
        steps:
          - start: cowtest
          - match: '^(three: ok\n){3}'
      - id: cowtest
        title: cowtest passes to its end
        points: 20
        needs: [three]
        steps:
          - run: cowtest
          - match: "^file: ok$"
            hint: read stores through copyout, which raises no fault. It has to copy a shared page first.
          - match: "^ALL COW TESTS PASSED$"
      - id: usertests
        title: usertests passes, in its quick form where it has one
        points: 30
        # It chooses the command line by the tree's generation, which steps cannot do.
        use: os-p3/hardening/usertests
        programs: [usertests]

  - id: advice
    title: What those tests cannot see
    checks:
      - { id: shares-frames, points: 0, use: os-p3/cow-fork/shares-frames }
      - { id: copy-on-write, points: 0, use: os-p3/cow-fork/copy-on-write }
      - { id: bad-faults, points: 0, use: os-p3/cow-fork/bad-faults }
      - { id: out-of-memory, points: 0, use: os-p3/cow-fork/out-of-memory }
      - { id: frees-at-zero, points: 0, use: os-p3/memory-accounting/frees-at-zero }
      - { id: no-leak, points: 0, use: os-p3/memory-accounting/no-leak }
      - { id: refcount-lock, points: 0, use: os-p3/memory-accounting/refcount-lock }
      - { id: copyout, points: 0, use: os-p3/hardening/copyout }
      - { id: wait-status, points: 0, use: os-p3/hardening/wait-status }
      - { id: read-into-text, points: 0, use: os-p3/hardening/read-into-text }
      - { id: races, points: 0, use: os-p3/hardening/races, onRequest: true }
