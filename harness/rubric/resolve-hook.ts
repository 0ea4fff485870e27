/**
 * Node's module hooks for a course's own checks, which need no package.json or node_modules around them. `autograde`
 * means the grader that is running, so that `instanceof` holds for its errors, and TypeScript files are ES modules.
 */
import type { InitializeHook, ResolveHook } from "node:module";

let publicApi: string;

export const initialize: InitializeHook<string> = (url) => {
  publicApi = url;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const found = await next(specifier === "autograde" ? publicApi : specifier, context);
  return /\.ts(\?|$)/.test(found.url) ? { ...found, format: "module" } : found;
};
