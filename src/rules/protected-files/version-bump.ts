const VERSION =
  /^[\w./-]*?[v~^:-]?\d+(\.(\d+|x))*([-.]?[a-z]+\d*)?$|^(latest|stable|oldstable|lts\/\S+|[\w-]+-latest)$/i;
const VERSION_KEY = /version|^(runs-on|os|image|container|toolchain|node|python|go|java|jdk|ruby|php|rust|dotnet)$/i;
const RELEASE = /@(v?\d[\w.-]*|[0-9a-f]{40}|release\/v\d+|sha256:[0-9a-f]+)$/;

/** Whether two parsed workflows differ in nothing but the versions of actions, tools and images. */
export function differsOnlyInVersions(before: unknown, after: unknown, key: string = ''): boolean {
  if (before === after) return true;
  if (isScalar(before) && isScalar(after)) {
    const [one, other] = [String(before), String(after)];
    if (key === 'uses') return RELEASE.test(other) && one.split('@')[0] === other.split('@')[0];
    if (VERSION_KEY.test(key) && VERSION.test(one) && VERSION.test(other)) return true;
    return key !== 'if' && withoutVersions(one) === withoutVersions(other);
  }
  if (Array.isArray(before) && Array.isArray(after)) {
    const areVersions =
      VERSION_KEY.test(key) && [...before, ...after].every((item) => isScalar(item) && VERSION.test(String(item)));
    if (areVersions) return after.length >= before.length;
  }
  if (typeof before !== 'object' || typeof after !== 'object' || !before || !after) return false;
  const fields = new Map(Object.entries(after));
  return (
    Object.keys(before).length === fields.size &&
    Object.entries(before).every(([name, value]) =>
      differsOnlyInVersions(value, fields.get(name), Array.isArray(before) ? key : name),
    )
  );
}

function isScalar(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number';
}

/** Only a number that is plainly a version: `exit 1` and `--fail-under=80.5` are not. */
function withoutVersions(text: string): string {
  return text.replace(/(@v?|==|\bv)\d+(\.\d+)*|\d+(\.\d+){2,}/g, '');
}
