# The settings of this class. Change them, and run `rl-course grade` to bring all marks up to date.
# To use a line, take away its `# `, and keep the indentation that is left.
# Name a student by their id in grades.csv, or by their e-mail address, login or full name.

## The zone of the times below, and of downloads that name none. The default is this computer's.
# time_zone: Europe/Berlin

## Percentages are of the chapter's full marks, and a day that has begun counts in full.
## Other forms: `20%`, `1 point per hour`, `none`.
# late_penalty: 10% per day, at most 50%
# grace: 15 min

## Partners share one notebook and its marks, in every chapter. For one, see below.
# partners:
#   - [first_student, second_student]

## Two ids that are one person.
# same_person:
#   - [an_id, another_id]

## Flags that you have dealt with, by the codes that the report shows.
# dismissed: [3fa9c1, 07be52]

## Any chapter can have a block like this one. Every line of it is optional.
# 01_dynamic_programming:
#   due: 2027-03-01 17:00
#   late_penalty: none
#   weight: 2                  # its score is multiplied by this in the total
#   out_of: 100                # the platform's scale, if the roster does not give it
#   points:
#     policy_iteration: 3      # an exercise, by its function's name, or a written question
#   dropped: [is_stable]       # it counts for nobody
#   extensions:
#     first_student: 2 days    # or a date and time
#   late:
#     second_student: 5 h      # past `due`, before any extension; `no` forgives it
#   excused: [third_student]
#   partners:                  # in place of the list above
#     - [first_student, third_student]
#   attempts:
#     first_student: 8c41d0    # the file that counts, by its code in the report
#   owners:
#     5be7a2: [first_student]  # whose file this is; `nobody` leaves it out
