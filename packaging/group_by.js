// Chevrotain uses `Object.groupBy`, which Node 20 lacks.
if (!Object.groupBy) {
  const groupBy = (items, keyOf) => {
    const groups = Object.create(null);
    Array.from(items).forEach((item, k) => (groups[keyOf(item, k)] ??= []).push(item));
    return groups;
  };
  Object.defineProperty(Object, "groupBy", { value: groupBy, writable: true, configurable: true });
}
