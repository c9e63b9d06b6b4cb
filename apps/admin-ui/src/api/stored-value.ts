export interface StoredValue {
  get(): string | null;
  set(value: string | null): void;
}

/** A value that this admin's tabs share. Where the browser refuses storage, it lasts as long as the page. */
export function storedValue(name: string): StoredValue {
  const key = `tenon:1:${new URL(document.baseURI).pathname}:${name}`;
  let unsaved: string | null = null;
  return {
    get() {
      try {
        return localStorage.getItem(key) ?? unsaved;
      } catch {
        return unsaved;
      }
    },
    set(value) {
      unsaved = null;
      try {
        if (value === null) localStorage.removeItem(key);
        else localStorage.setItem(key, value);
      } catch {
        unsaved = value;
      }
    },
  };
}
