/**
 * Every text of the class board, as `key: [English, Simplified Chinese]`.
 *
 * `translator` fills in each `{placeholder}`. The names of the card's settings and the attendance
 * statuses are used as keys, so those keys must stay as they are.
 */

export const TEXTS = {
  card: ["Tapgate class board", "Tapgate 电子班牌"],
  about: ["Who has come to the lesson, for a tablet by the door.", "在教室门口的平板上显示考勤。"],
  entity: ["Room (any of its sensors)", "教室（任选其一个传感器）"],
  short_names: ["Shorten names", "隐藏部分姓名"],
  title: ["Title, in place of the room's name", "标题（代替教室名称）"],
  choose: ["Choose a room in this card's settings.", "请在此卡片的设置中选择教室。"],
  loading: ["Connecting…", "正在连接…"],
  next: ["Next", "下一节"],
  noLesson: ["No lesson now", "当前没有课程"],
  noPupils: ["Nobody is in this lesson's group yet.", "该课程的分组中还没有学生。"],
  nobody: ["Nobody has checked in.", "还没有人签到。"],
  present: ["Present", "出勤"],
  late: ["Late", "迟到"],
  expected: ["Not here", "未到"],
  absent: ["Absent", "缺勤"],
  excused: ["Excused", "请假"],
  visitor: ["Visitor", "访客"],
  in: ["Checked in", "已签到"],
  out: ["Checked out", "已签退"],
  unknown: ["Ask at the office", "请联系管理员"],
  hello: ["Hello, {name}", "{name}，你好"],
  goodbye: ["Goodbye, {name}", "{name}，再见"],
  unknownCard: ["Unknown card", "未知卡片"],
  stale: ["Not up to date since {time}", "自 {time} 起未更新"],
  readerDown: ["The reader is not working. Tell your teacher.", "读卡器故障，请告知老师。"],
  gap: ["Reader off for {minutes} min", "读卡器曾中断 {minutes} 分钟"],
} as const;

export type TextKey = keyof typeof TEXTS;
