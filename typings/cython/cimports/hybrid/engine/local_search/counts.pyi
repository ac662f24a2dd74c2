from hybrid.engine.local_search.counts import MeetingCounts as MeetingCounts
