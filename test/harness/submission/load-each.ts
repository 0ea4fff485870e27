/** Run as a process of its own: loads each path, and prints how that ended and the most memory that was ever held. */
import { findSubmissions, loadSubmission } from "../../../harness/submission/index.ts";

for (const path of process.argv.slice(2)) {
  const outcome = await findSubmissions([path])
    .then(({ submissions }) => loadSubmission(submissions[0].path, { base: "practice" }))
    .then(
      () => "accepted",
      (error) => `${error.name}: ${error.message}`,
    );
  console.log(JSON.stringify({ outcome, peakMib: process.resourceUsage().maxRSS / 1024 }));
}
