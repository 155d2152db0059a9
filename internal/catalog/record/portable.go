package record

import "encoding/json"

// CheckPortable notes what would keep a submission from reaching the gateway as
// it is: a number that JSON cannot carry, or bytes that JSON would replace. One
// such value must refuse its own record, and not the batch that it travels in.
func (s *Submission) CheckPortable() {
	if s.Problems != nil {
		return
	}
	if err := CheckText(&s.Description); err != nil {
		s.Problemf("%v", err)
		return
	}
	_, err := json.Marshal(s.Description)
	if err == nil {
		return
	}
	// Tidying either spells the number properly, or names its field.
	var found Findings
	s.Description.Tidy(&found)
	s.Problems = found.Problems
	if _, err := json.Marshal(s.Description); err != nil && s.Problems == nil {
		s.Problemf("it holds a value that is no finite number: %v", err)
	}
}
