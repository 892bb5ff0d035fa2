import { join } from "node:path";
import express, { type Router } from "express";
import { packageRoot } from "../../common/package.ts";

/** Serves what scripts/build.mjs makes of ./browser. Mount it at the root, beside /api. */
export function statusPage(): Router {
  return express.Router().use(express.static(join(packageRoot, "dist", "page"), { cacheControl: false }));
}
