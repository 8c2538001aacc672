// The limits on what a person adds to an acknowledgement or a pause. Forms import this file too.
export const MAX_NOTE_LENGTH = 500;
export const MAX_PERSON_LENGTH = 100;
