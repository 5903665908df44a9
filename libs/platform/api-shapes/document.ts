// As much of OpenAPI as the CLI and the MCP tools read.

export interface Schema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  description?: string;
  nullable?: boolean;
  enum?: unknown[];
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  allOf?: Schema[];
  oneOf?: Schema[];
}

interface Content {
  content?: Record<string, { schema?: Schema }>;
}

export interface Operation {
  summary?: string;
  'x-action'?: { name: string };
  parameters?: { name: string; in: string; description?: string; required?: boolean; schema?: Schema }[];
  requestBody?: Content;
  responses?: Record<string, Content>;
}

export interface ApiDocument {
  paths: Record<string, Record<string, Operation | undefined>>;
  components: { schemas: Record<string, Schema> };
}

/** `path` may be a template, or have its parameters filled in. */
export function operationAt({ paths }: ApiDocument, method: string, path: string): Operation | undefined {
  const steps = path.split('/');
  const fits = (template: string): boolean => {
    const expected = template.split('/');
    return (
      expected.length === steps.length &&
      expected.every((step, index) => step.startsWith('{') || step === steps[index])
    );
  };
  return [path, ...Object.keys(paths).filter(fits)]
    .map((known) => paths[known]?.[method.toLowerCase()])
    .find(Boolean);
}

export function jsonSchemaOf(content: Content | undefined): Schema {
  return content?.content?.['application/json']?.schema ?? {};
}

export function answerSchemaOf(operation: Operation | undefined): Schema {
  return jsonSchemaOf(operation?.responses?.[200] ?? operation?.responses?.[201]);
}

/** Follows a reference, also one that is wrapped so that it can have a description. */
export function resolved(document: ApiDocument, { $ref, allOf, ...own }: Schema): Schema {
  const target = $ref ? document.components.schemas[$ref.slice($ref.lastIndexOf('/') + 1)] : allOf?.[0];
  return target ? { ...resolved(document, target), ...own } : own;
}

/** As plain JSON Schema, which has neither the document's references nor `nullable`. */
export function standalone(document: ApiDocument, schema: Schema): Schema {
  const {
    type,
    nullable,
    description,
    enum: choices,
    required,
    properties,
    additionalProperties,
    items,
  } = resolved(document, schema);
  const inner = (part: Schema): Schema => standalone(document, part);
  return {
    type: nullable && typeof type === 'string' ? [type, 'null'] : type,
    ...{ description, enum: choices, required },
    properties:
      properties && Object.fromEntries(Object.entries(properties).map(([name, part]) => [name, inner(part)])),
    additionalProperties:
      typeof additionalProperties === 'object' ? inner(additionalProperties) : additionalProperties,
    items: items && inner(items),
  };
}
