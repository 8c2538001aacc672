// What the page's own address asks for.
const query = new URLSearchParams(location.search);

export const wantedRooms = query.getAll('room').filter((room) => room.trim());
/** Nobody types, presses or scrolls on such a screen. */
export const isWall = query.has('wall');
