import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);

/** Importing these packages would load every edition of the API, which is 400 MB. */
export function packageFile(path: string) {
  return require.resolve
    .paths(path)
    .map((folder) => join(folder, path))
    .find(existsSync);
}

const description = JSON.parse(readFileSync(packageFile('@octokit/openapi/generated/api.github.com.json'), 'utf8'));
const ajv = new (require('ajv'))({ strict: false, validateSchema: false, logger: false });
require('ajv-formats')(ajv);
const validators = new Map();

/** The schema with its references written out. */
function inlined(schema) {
  if (Array.isArray(schema)) return schema.map(inlined);
  if (typeof schema !== 'object' || schema === null) return schema;
  if (schema.$ref)
    return inlined(
      schema.$ref
        .split('/')
        .slice(1)
        .reduce((part, key) => part[key], description),
    );
  const entries = Object.entries(schema).filter(([key]) => key !== 'nullable' || schema.type);
  return Object.fromEntries(entries.map(([key, value]) => [key, inlined(value)]));
}

function misfit(schema, value, what: string) {
  if (!validators.has(schema)) validators.set(schema, ajv.compile(inlined(schema)));
  const validate = validators.get(schema);
  return validate(value) ? [] : [`${what}: ${ajv.errorsText(validate.errors)}`];
}

/** How a request and its reply depart from GitHub's OpenAPI description. A route reads "POST /repos/{owner}/…". */
export function departures(route: string, { query, body }, reply) {
  const [method, path] = route.split(' ');
  const operation = description.paths[path]?.[method.toLowerCase()];
  if (!operation) return [`${route} is not in the API`];
  const parameters = inlined(operation.parameters).map(({ name }) => name);
  const found = [...query.keys()]
    .filter((name) => !parameters.includes(name))
    .map((name) => `${route} has no parameter ${name}`);
  const requestSchema = operation.requestBody?.content['application/json'].schema;
  if (requestSchema) {
    found.push(...misfit(requestSchema, body, `the request ${route}`));
    found.push(
      ...Object.keys(body)
        .filter((key) => !requestSchema.properties[key])
        .map((key) => `${route} has no field ${key}`),
    );
  }
  if (reply.status >= 300) return found;
  const response = operation.responses[reply.status];
  if (!response) return [...found, `${route} never answers ${reply.status}`];
  return reply.json === undefined
    ? found
    : [...found, ...misfit(response.content['application/json'].schema, reply.json, `the reply to ${route}`)];
}
