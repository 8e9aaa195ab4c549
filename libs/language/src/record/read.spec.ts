import { RecordReader, shapesOf } from '#language';
import { publish } from '../model/test/support.js';

const { model } = publish('entity: e\nfields: {id: text, v: integer, typename: text, lines: list}');

test.each([
  [{ _id: 'a' }, { id: 'a' }, []],
  [{ __lines__: [1] }, { lines: [1] }, []],
  [{ __v: 0 }, { __v: 0 }, ['v']],
  [{ __typename: 'E' }, { __typename: 'E' }, ['typename']],
  [{ v: 3, __v: 0 }, { v: 3, __v: 0 }, []],
])("a library's own key is no field: %j is read as %j", (sent, read, nearMisses) => {
  const reader = new RecordReader();
  expect(reader.object(sent, shapesOf(model.program('e')).record)).toEqual(read);
  expect(reader.undeclared.map(({ meant }) => meant)).toEqual(nearMisses);
});
