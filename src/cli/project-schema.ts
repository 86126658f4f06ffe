import { Ajv, type ValidateFunction } from "ajv";
import schema from "../../schemas/project.schema.json" with { type: "json" };
import type { Flags } from "./options.js";

type Singles = Pick<Flags, "dialect" | "abi" | "unsignedChar">;

export type ListKey = Exclude<keyof typeof schema.properties, "$schema" | keyof Singles>;

export type Project = Partial<Record<ListKey, string[]>> & Singles;

// Loading Ajv takes longer than a small check, so scripts/build.js puts the compiled schema in this module's place.
export const validate: ValidateFunction<Project> = new Ajv({ verbose: true }).compile<Project>(schema);
