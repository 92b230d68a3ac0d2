namespace ModelLang.Symbolic;

/// <summary>What an expression node computes. A truth value is 1 or 0, and nonzero counts as true.</summary>
internal enum Op
{
    Number,
    Pi,

    /// <summary>The node's symbol, with one argument per axis.</summary>
    Reference,

    /// <summary>The node's symbol, a state, at an earlier time. Arguments: the time, then one per axis.</summary>
    Past,

    /// <summary>The data series of the node's symbol. Argument: the time.</summary>
    Series,

    /// <summary>Marks its argument as new infections, and evaluates to it.</summary>
    New,

    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    Exp,
    Log,
    Log10,
    Expm1,
    Log1p,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,

    /// <summary>Arguments: x and c. It is x/(1 + c·x), also where x or c·x overflows.</summary>
    Saturate,
    Abs,
    Sign,
    Floor,
    Ceil,
    Min,
    Max,
    Mod,

    /// <summary>Arguments: y and x. It is among the operations that jump, as it does on the negative x axis.</summary>
    Atan2,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,
    If,

    /// <summary>Arguments: low, high (included) and body. The node's symbol is the loop index.</summary>
    Sum,

    /// <summary>Laid out as <see cref="Sum"/>.</summary>
    Product,

    /// <summary>Arguments: low, high and body. The node's symbol is the variable of integration.</summary>
    Integral,

    /// <summary>The elements of a literal array, last index fastest. Only a <see cref="Pick"/> holds one.</summary>
    List,

    /// <summary>Arguments: a <see cref="List"/> and a static position in it, counted from 0.</summary>
    Pick,
}
