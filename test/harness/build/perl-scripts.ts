/** Ways of writing usys.pl. */
import { readFileSync } from "node:fs";
import { packagePath } from "../../../harness/package-root.ts";

export const PERL_SCRIPTS = {
  "the practice kernel's": readFileSync(packagePath("kernel-patches", "base", "user", "usys.pl"), "utf8"),
  "a loop over words":
    'use strict;\nmy $n = 0;\nfor my $call (qw(fork exit)) { $n = $n + 1; printf "%s: li a7, %d\\n", $call, $n; }',
  "a prefix for one call": `sub stub { my ($call, $alias) = @_; my $label = $call eq "sbrk" ? "raw_$call" : $call;
    if ($alias) { print "$alias:\\n"; } elsif ($label ne $call) { print "# raw\\n"; } else { print "# plain\\n"; }
    print $label . ": " . uc($call) . "\\n"; }
    stub("fork"); stub('sbrk'); &stub("sleep", "nap");`,
  "a here-document":
    'sub stub { my $call = $_[0]; print <<END;\n$call:\n\\tli a7, SYS_$call\nEND\n}\nstub($_) foreach ("fork", "wait");',
  "an early return":
    'my @calls = ("old", "fork");\nsub stub { return if $_[0] eq "old"; print "$_[0]\\n" }\nstub $_ for @calls;\n__END__\nstub("x");',
};
