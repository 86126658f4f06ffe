import { Ajv, type ValidateFunction } from "ajv";
import schema from "../../schemas/project.schema.json" with { type: "json" };

export type Project = Partial<Record<Exclude<keyof typeof schema.properties, "$schema">, string[]>>;

// Loading Ajv takes longer than a small check, so scripts/build.js puts the compiled schema in this module's place.
export const validate: ValidateFunction<Project> = new Ajv({ verbose: true }).compile<Project>(schema);
