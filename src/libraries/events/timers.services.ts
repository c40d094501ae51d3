/** A timer that is not referenced fires if the run lasts long enough, but does not keep it going. */
export declare function setTimerRef(id: number, isReferenced: boolean): void;
