"""What the answers to several of the chapter's exercises have in common."""

import rl_helpers as rl

action_value = rl.reference.action_value
