import type { ErrorObject, ValidateFunction } from "ajv";
import schema from "../../../schemas/flow-graph.schema.json" with { type: "json" };
import type { TextSource } from "../../base/text.js";
import type { GraphJson, Path } from "./format.js";
import { fieldError } from "./text.js";

let validator: ValidateFunction<GraphJson> | undefined;

/** Throws an `InputError` that names the first field to break the published schema. */
export async function validate(source: TextSource, json: unknown): Promise<GraphJson> {
  // Another version may differ anywhere, so that is the fault to report.
  if (json instanceof Object && "version" in json && json.version !== 1) {
    throw fieldError(source, ["version"], "must be 1, the only version that this cfgkat reads");
  }
  const { Ajv } = (await import("ajv")).default;
  validator ??= new Ajv({ strict: false, meta: false, validateSchema: false, code: { optimize: false } }).compile(
    schema,
  );
  if (validator(json)) return json;
  const [error] = validator.errors ?? [];
  // No field of the format has a name of digits.
  const path = error.instancePath
    .split("/")
    .slice(1)
    .map((key) => (/^\d+$/.test(key) ? Number(key) : key));
  const [field, message] = describe(error);
  throw fieldError(source, [...path, ...field], message);
}

/** The field that an error is about, from the value where it was raised, and what is wrong with it. */
function describe({ keyword, params, propertyName, schemaPath, message }: ErrorObject): [Path, string] {
  const listed = (): string => params.allowedValues.map((value: unknown) => JSON.stringify(value)).join(", ");
  if (propertyName !== undefined) return [[propertyName], `no such field here; there are ${listed()}`];
  switch (keyword) {
    case "required":
      return [[params.missingProperty], "missing"];
    case "additionalProperties":
      return [[params.additionalProperty], "no such field"];
    case "false schema":
      return [[], `only for a graph whose "primitives" are ${schemaPath.startsWith("#/else") ? '"terms"' : '"c"'}`];
    case "enum":
      return [[], `must be one of ${listed()}`];
    case "type":
      return [[], `must be of type ${[params.type].flat().join(" or ")}`];
    default:
      return [[], message ?? "breaks the schema"];
  }
}
