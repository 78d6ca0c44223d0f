package reinsert

const tRigid, tBan, tThorough, tWork, tReach, tT0, tT1, tK, tNear, tRetime, tShift, tOpen, tSum, tDiary = 1, 0.5, 0.2, 200, 12, 0.4, 0.12, 3, 8, 300, 0.5, 0.7, 2, 0
