// Enough of NUnit to run the EditMode tests that need no engine.
using System;

namespace NUnit.Framework
{
    sealed class TestAttribute : Attribute { }

    static class Assert
    {
        public static void IsTrue(bool condition)
        {
            if (!condition) throw new Exception("an assertion failed");
        }

        public static void AreEqual(object expected, object actual) => IsTrue(expected.Equals(actual));
        public static void AreEqual(double expected, double actual, double delta) => IsTrue(Math.Abs(expected - actual) <= delta);

        public static T Throws<T>(Action code) where T : Exception
        {
            try
            {
                code();
            }
            catch (T error)
            {
                return error;
            }
            throw new Exception("nothing was thrown");
        }
    }
}
