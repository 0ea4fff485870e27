/** The list of processes, in the layouts that a student might choose. */
import { expect, test } from "vitest";
import { parseTop } from "../../../../../rubrics/os-p3/top/reader/index.ts";

const both = (first, second) => [
  { pid: 1, name: "init", memPercent: first },
  { pid: 12, name: "big", memPercent: second },
];

test.each([
  ["signs after the names", "name pid ppid state cpu % mem %\ninit 1 0 sleep 2.0 0.5\nbig 12 1 run 3.0 40.25"],
  ["signs before the names", "pid name % cpu % mem\n1 init 2.0 0.5\n12 big 3.0 40.25"],
  ["signs after the values", "name pid cpu% mem% time\ninit 1 2 % 0.5 % 3 s\nbig 12 3 % 40.25 % 4 s"],
  ["memory before cpu", "PID MEM(%) CPU(%) NAME\n1 0.5 2.0 init\n12 40.25 3.0 big"],
  ["a unit apart from its name", "Name  PID  Time (s)  Mem (%)\ninit  1  9  0.5\nbig  12  8  40.25"],
  ["PPID first", "PPID PID CMD %RAM\n0 1 init 0.5\n1 12 big 40.25"],
  [
    "names of two words, one space apart",
    "Process Name Process ID Parent ID State CPU Usage Memory Usage\ninit 1 0 sleep 2% 0.5%\nbig 12 1 run 3% 40.25%",
  ],
  ["cpu beside time", "name pid cpu time mem%\ninit 1 2 9 0.5\nbig 12 3 8 40.25"],
  ["cpu time as one name", "name pid cpu time mem%\ninit 1 9 0.5\nbig 12 8 40.25"],
  ["an amount beside the share", "name pid memory mem%\ninit 1 16 KB 0.5\nbig 12 53000 KB 40.25"],
  [
    "the share in brackets after an amount",
    "name pid state memory\ninit 1 sleep 16384 (0.5%)\nbig 12 run 53000 (40.25%)",
  ],
  ["no sign anywhere", "name pid state mem\ninit 1 sleep 0.5\nbig 12 run 40.25"],
  ["commas with no spaces", "name,pid,ppid,mem%\ninit,1,100,0.5\nbig,12,100,40.25"],
  ["commas in the rows alone", "name  pid  ppid  mem%\ninit, 1, 0, 0.5\nbig, 12, 1, 40.25"],
  ["bare commas in the rows alone", "name  pid  ppid  mem%\ninit,1,0,0.5\nbig,12,1,40.25"],
  ["a decimal comma", "name; pid; mem%\ninit; 1; 0,5\nbig; 12; 40,25"],
  ["dashes between cells", "name - pid - state - mem%\ninit - 1 - sleep - 0.5\nbig - 12 - run - 40.25"],
  [
    "a grid",
    "+------+-----+-------+\n| name | pid | mem%  |\n+------+-----+-------+\n| init | 1   | 0.5   |\n+------+-----+-------+\n| big  | 12  | 40.25 |\n+------+-----+-------+",
  ],
  ["box drawing", "┌──┬──┐\n│PID│NAME│MEM%│\n├──┼──┤\n│1│init│0.5│\n│12│big│40.25│\n└──┴──┘"],
  ["brackets", "[PID] [NAME] [MEM%]\n[1] [init] [0.5]\n[12] [big] [40.25]"],
  ["numbered rows", "# name pid mem%\n0. init 1 0.5\n1. big 12 40.25"],
  ["a blank or a dash for no parent", "name pid ppid state cpu% mem%\ninit 1    sleep 2.0 0.5\nbig 12 - run 3.0 40.25"],
  ["a state as its number", "name pid ppid state mem%\ninit 1 0 2 0.5\nbig 12 1 4 40.25"],
  ["columns of the student's own", "name pid queue prio state mem%\ninit 1 HIGH 0 sleep 0.5\nbig 12 LOW 2 run 40.25"],
  ["a name of two words that is not known", "name\tpid\tlast queue\tmem%\ninit\t1\t0\t0.5\nbig\t12\t2\t40.25"],
  ["a name with a digit", "name pid q0 q1 mem%\ninit 1 5 6 0.5\nbig 12 7 8 40.25"],
  ["a header after a label", "process data: name PID PPID state mem%\ninit 1 0 sleep 0.5\nbig 12 1 run 40.25"],
  ["a cpu% that printf could not print", "name pid state cpu% mem%\ninit 1 sleep %f 0.5\nbig 12 run %.2f 40.25"],
  ["clock times", "name pid time mem%\ninit 1 00:01:09 0.5\nbig 12 1m 5s 40.25"],
  [
    "as Linux has it",
    "  PID USER  PR  NI  VIRT  RES S  %CPU  %MEM   TIME+ COMMAND\n    1 root  20   0    16   16 S   2.0   0.5 0:00.03 init\n   12 root  20   0   53M  53M R   3.0 40.25 0:01.00 big",
  ],
  [
    "the share on a line of its own",
    "name pid state\ninit 1 sleep\ncpu usage: 2%\nmemory usage: 0.5%\nbig 12 run\ncpu usage: 3%\nmemory usage: 40.25%",
  ],
  ["labels on one line", "PID: 1, Name: init, PPID: 0, mem%: 0.5\nPID: 12, Name: big, PPID: 1, mem%: 40.25"],
  ["keys and values", "name=init ppid=0 pid=1 cpu=2% mem=0.5%\nname=big ppid=1 pid=12 cpu=3% mem=40.25%"],
  [
    "a block for each, name first",
    "name: init\npid: 1\nppid: 0\nmemory usage: 0.5%\n\nname: big\npid: 12\nppid: 1\nmemory usage: 40.25%",
  ],
  ["a block for each, pid first", "PID: 1\nName: init\nMem %: 0.5\n---\nPID: 12\nName: big\nMem %: 40.25\n---"],
  ["a name and its pid", "init (pid 1): sleeping, mem 0.5%\nbig (pid 12): running, mem 40.25%"],
  [
    "a pid and its name",
    "Process 1 (init)\n  state: sleep\n  mem: 0.5%\nProcess 12 (big)\n  state: run\n  mem: 40.25%",
  ],
  [
    "labels in the rows of a table",
    "name pid state mem\nname: init pid: 1 state: sleep mem: 0.5%\nname: big pid: 12 state: run mem: 40.25%",
  ],
  ["a row over two lines", "name pid ppid state cpu% mem%\ninit 1 0 sleep\n  2.0 0.5\nbig 12 1 run\n  3.0 40.25"],
])("%s", (_, table) => {
  expect(parseTop(`total process: 2\ntotal memory: 8388608\n${table}\n$ `)).toEqual({
    totalBytes: 8388608,
    usedBytes: null,
    freeBytes: null,
    usagePercent: null,
    processes: both(0.5, 40.25),
  });
});

test.each([
  ["amounts", "name pid mem\ninit 1 16384\nbig 12 53000000"],
  ["amounts with a fraction", "name pid mem(MB)\ninit 1 0.02\nbig 12 50.5"],
  ["a usage that is the cpu's", "name pid state usage\ninit 1 sleep 2%\nbig 12 run 3%"],
  ["a format that printf does not know", "name pid state mem%\ninit 1 sleep %f\nbig 12 run %f"],
])("no mem%% is read from %s", (_, table) => {
  expect(parseTop(`${table}\n`).processes).toEqual(both(null, null));
});

test("a process may be named like a word of the summary, the header or the scheduler", () => {
  const names = ["free", "memtest", "total", "scheduler", "sched_test", "top", "uptime", "run", "s", "2048", "switch"];
  const rows = names.map((name, index) => `${name}\t${index + 1}\t1\tsleep\t${index}.5%\n`);
  const report = parseTop(`name\tPID\tPPID\tstate\tmem%\n${rows.join("")}`);
  expect(report.processes).toEqual(names.map((name, index) => ({ pid: index + 1, name, memPercent: index + 0.5 })));
  expect([report.totalBytes, report.freeBytes, report.usagePercent]).toEqual([null, null, null]);
});

test("the summary's usage is told from the same words under each process", () => {
  const report = parseTop(
    "name pid state\ninit 1 sleep\nmemory usage: 0.5%\nbig 12 run\nmemory usage: 40.25%\ntotal memory: 8 MB\nmemory usage: 42%\n",
  );
  expect(report).toMatchObject({ usagePercent: 42, processes: both(0.5, 40.25) });
});

test("prose under the table is no process", () => {
  const prose = "press 1 to sort\nchild 5 is done\nuptime: 3\n3 processes running\ninit: starting sh\nexec 4 failed\n";
  expect(parseTop(`name pid state mem%\ninit 1 sleep 0.5\nbig 12 run 40.25\n${prose}`).processes).toEqual(
    both(0.5, 40.25),
  );
});
