import { useSearchParams } from 'react-router';

/** Changes some of the address's parameters. An empty value removes one. */
export function useSetParameters() {
  const [, setSearch] = useSearchParams();
  return (changes: Record<string, string>, replace = false) => {
    // From the address itself, which is ahead of the router while a page renders.
    const search = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries(changes)) {
      if (value) search.set(name, value);
      else search.delete(name);
    }
    setSearch(search, { replace });
  };
}

/** State that is kept in the address, so that it can be bookmarked and shared. */
export function useParameter(name: string, fallback = '') {
  const [search] = useSearchParams();
  const setParameters = useSetParameters();
  const set = (value: string, replace = false) =>
    setParameters({ [name]: value === fallback ? '' : value }, replace);
  return [search.get(name) ?? fallback, set] as const;
}
