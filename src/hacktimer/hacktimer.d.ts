/** Replaces the page's four timer functions as it is imported. */
declare module 'hacktimer/HackTimer.silent.min.js';
