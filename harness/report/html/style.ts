/** The report's style sheet, light and dark, in system fonts. */

export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --ink: #1b2130; --quiet: #5c6577; --rule: #e0e3ea; --accent: #2457c5;
  --green: #17753c; --red: #bf2a2a; --amber: #915c00; --teal: #066f80; --violet: #8334b8;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12151b; --card: #1b2029; --ink: #e4e8f0; --quiet: #9aa4b6; --rule: #303746; --accent: #82abff;
    --green: #5fce8a; --red: #ff8585; --amber: #e9b653; --teal: #5ccadb; --violet: #cf9bf5;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
main, article { max-width: 1240px; margin: 0 auto; padding: 24px 20px 48px; }
.page:not(:target), body:has(.page:target) #overview { display: none; }
h1 { margin: 0 0 12px; font-size: 26px; line-height: 1.25; overflow-wrap: anywhere; }
h2 { margin: 0 0 10px; font-size: 16px; }
p { margin: 6px 0; }
a { color: var(--accent); text-decoration: none; overflow-wrap: anywhere; }
a:hover { text-decoration: underline; }
nav { margin-bottom: 14px; }
nav span > * { margin-left: 12px; }
code, pre { font: 13px/1.45 var(--mono); direction: ltr; unicode-bidi: isolate; }
code { overflow-wrap: anywhere; }
.command { user-select: all; }
.prose { white-space: pre-wrap; overflow-wrap: anywhere; unicode-bidi: isolate; }
.hint { padding: 4px 10px; border-left: 3px solid var(--accent); background: color-mix(in srgb, var(--accent) 7%, transparent); }
.id { margin-right: 8px; font-weight: 600; }
.quiet, .kicker, .figure { color: var(--quiet); }
.kicker { margin: 0; font-size: 12px; letter-spacing: .1em; text-transform: uppercase; }
.facts, .legend { display: flex; flex-wrap: wrap; gap: 2px 20px; font-size: 13px; }
.facts { margin-bottom: 14px; }
.spread { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 8px; }
.card { min-width: 0; margin-bottom: 14px; padding: 16px 18px; background: var(--card); border: 1px solid var(--rule); border-radius: 10px; }
.tiles, .pair, .moments, .beside { display: grid; gap: 0 14px; }
.tiles { grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); }
.pair, .beside { grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); }
.moments { grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 0 28px; }
.beside { align-items: start; }
.figure strong, .total strong { display: block; color: var(--ink); font-size: 26px; line-height: 1.3; }
.scroll { overflow: auto; }
.short { max-height: 260px; }
.short td:first-child { width: 34%; }
input { width: 260px; max-width: 100%; padding: 6px 10px; font: inherit; color: inherit; background: var(--page); border: 1px solid var(--rule); border-radius: 6px; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 5px 8px; text-align: left; border-bottom: 1px solid var(--rule); }
tbody tr:last-child td { border-bottom: 0; }
#class tbody tr:hover { background: var(--page); }
#class td:first-child { min-width: 230px; }
#class td .bar { width: 80px; }
#class { font-size: 13px; }
th { color: var(--quiet); font-weight: 600; white-space: nowrap; }
th button { padding: 4px 0; font: inherit; color: inherit; background: none; border: 0; cursor: pointer; }
th button::after { content: " \\2195"; opacity: .4; }
th[aria-sort] { color: var(--ink); }
th[aria-sort=ascending] button::after { content: " \\2191"; opacity: 1; }
th[aria-sort=descending] button::after { content: " \\2193"; opacity: 1; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.pass, .graded, .added, .fresh { --tone: var(--green); }
.fail, .build-failed, .rejected, .removed, .clash { --tone: var(--red); }
.partial, .override { --tone: var(--amber); }
.review { --tone: var(--teal); }
.error { --tone: var(--violet); }
.shared, .hunk { --tone: var(--accent); }
.private { --tone: var(--quiet); }
td.review, td.error, summary .added, summary .removed { color: var(--tone); }
.badge { padding: 1px 8px; font-size: 12px; font-weight: 600; text-align: center; white-space: nowrap; border-radius: 10px;
  color: var(--tone, var(--quiet)); background: color-mix(in srgb, var(--tone, var(--quiet)) 13%, transparent); }
.bar { display: block; width: 100%; min-width: 80px; height: 8px; background: var(--rule); border-radius: 4px; }
td .bar { width: 110px; }
.total .bar { margin: 8px 0 12px; }
.earned { fill: var(--green); }
.lost { fill: var(--red); }
.open { fill: var(--teal); opacity: .45; }
.histogram rect { fill: var(--accent); }
.histogram path { stroke: var(--rule); }
.histogram text { fill: var(--quiet); font-size: 11px; text-anchor: middle; }
.histogram .count { fill: var(--ink); font-weight: 600; }
summary { cursor: pointer; }
.check, .file, .runs { border-top: 1px solid var(--rule); }
.file > summary, .runs > summary { padding: 6px 0; }
.check > summary { display: grid; grid-template-columns: 68px 1fr auto 10px; align-items: baseline; gap: 12px; padding: 7px 0; }
.check > summary::after { content: "+"; color: var(--quiet); }
.check[open] > summary::after { content: "\\2212"; }
.body { padding: 0 0 12px 80px; }
@media (max-width: 700px) { .body { padding-left: 0; } }
.transcript > summary { color: var(--accent); }
pre { margin: 6px 0; overflow: auto; border-radius: 6px; }
.console { max-height: 440px; padding: 10px 12px; color: #dde3ee; background: #10141b; }
.diff { display: grid; grid-template-columns: auto 1fr; border: 1px solid var(--rule); }
.diff span { padding: 0 10px; background: color-mix(in srgb, var(--tone, transparent) 13%, transparent); }
.diff i { padding: 0 8px; color: var(--quiet); font-style: normal; text-align: right; user-select: none; }
.diff .blamed { --tone: var(--amber); font-weight: 700; box-shadow: inset 4px 0 var(--tone); }
.top td { padding: 3px 8px; font-size: 13px; }
.top td:not(:last-child) { white-space: nowrap; }
.top .console { max-height: 560px; }
.runs figure { margin-bottom: 18px; }
figure { min-width: 0; margin: 10px 0 4px; }
figcaption { font-size: 14px; font-weight: 600; }
.pages { display: block; width: 100%; }
.pages text { fill: var(--ink); font: 11px var(--mono); dominant-baseline: central; unicode-bidi: isolate; }
.pages .heading { fill: var(--quiet); font: 600 12px system-ui, sans-serif; }
.pages .centre { text-anchor: middle; }
.pages .flags { fill: var(--quiet); text-anchor: end; }
.entry rect { fill: var(--page); stroke: var(--rule); }
.unmapped rect { fill: none; stroke-dasharray: 3 3; }
.frame rect { fill: color-mix(in srgb, var(--tone) 14%, transparent); stroke: var(--tone); }
.link { fill: none; stroke: var(--tone); stroke-width: 1.8; }
.link.read-only { stroke-width: 1.3; stroke-dasharray: 4 3; }
.key::before { content: ""; display: inline-block; width: 10px; height: 10px; margin-right: 6px; border: 1px solid var(--tone);
  border-radius: 3px; background: color-mix(in srgb, var(--tone) 14%, transparent); }
`;
