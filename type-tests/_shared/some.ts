/** A value of any type, for a test that needs one or that only names the type. */
export declare function some<T>(): T;
