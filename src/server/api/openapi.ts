import * as z from "zod";
import { packageVersion } from "../../common/package.ts";
import { errorSchema, ROUTES } from "./schemas.ts";

interface Route {
  summary: string;
  status: number;
  answer: z.ZodType;
  body?: z.ZodType;
  query?: z.ZodObject;
}

function schemaOf(type: z.core.$ZodType, io: "input" | "output") {
  const { $schema: _dialect, ...schema } = z.toJSONSchema(type, {
    io,
    // A later version may add fields to an answer.
    override: ({ jsonSchema }) => io === "output" && delete jsonSchema.additionalProperties,
  });
  return schema;
}

const asJson = (schema: object) => ({ content: { "application/json": { schema } } });

function operation(path: string, { summary, status, answer, body, query }: Route) {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => {
    return { name, in: "path", required: true, schema: { type: "string" } };
  });
  const inQuery = Object.entries(query?.shape ?? {}).map(([name, type]) => {
    return { name, in: "query", schema: schemaOf(type, "input") };
  });
  return {
    summary,
    parameters: [...inPath, ...inQuery],
    requestBody: body && asJson(schemaOf(body, "input")),
    security: path.startsWith("/api/") ? [{ token: [] }] : [],
    responses: {
      [status]: { description: "Done", ...asJson(schemaOf(answer, "output")) },
      default: { description: "An error", ...asJson({ $ref: "#/components/schemas/Error" }) },
    },
  };
}

export function openApiDocument(): object {
  const paths: Record<string, object> = {};
  for (const [line, route] of Object.entries(ROUTES)) {
    const [method = "", path = ""] = line.split(" ");
    paths[path] = { ...paths[path], [method.toLowerCase()]: operation(path, route) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "dify-git", version: packageVersion() },
    paths,
    components: {
      schemas: { Error: schemaOf(errorSchema, "output") },
      securitySchemes: { token: { type: "http", scheme: "bearer", description: "DIFY_GIT_API_TOKEN" } },
    },
  };
}
