/** For the few plain pages that services render themselves. */
export const PAGE_STYLE = `
:root { color-scheme: light dark; --line: #8884; --accent: #2b59d9; font: 16px/1.5 system-ui, sans-serif }
body { margin: 0 }
main { max-width: 46rem; margin: 2.5rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin: 0 0 1rem }
label { display: block; margin-bottom: .8rem; font-size: .9rem }
input, select { display: block; box-sizing: border-box; width: 100%; padding: .5rem; font: inherit; font-size: 1rem;
  border: 1px solid #888; border-radius: 6px }
button { padding: .5rem 1rem; font: inherit; color: #fff; background: var(--accent); border: 0; border-radius: 6px;
  cursor: pointer }
[role=status]:not(:empty) { padding: .6rem .8rem; border-left: 4px solid var(--accent); background: #8882 }`;
