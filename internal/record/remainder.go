package record

import "reflect"

// Beyond returns the fields of d that other lacks or has otherwise.
func (d *Description) Beyond(other *Description) Description {
	rest, known := d.Clone(), other.Clone()
	eachField(reflect.ValueOf(&rest).Elem(), reflect.ValueOf(known), func(_ string, own, theirs reflect.Value) {
		if reflect.DeepEqual(own.Interface(), theirs.Interface()) {
			own.SetZero()
		}
	})
	return rest
}
