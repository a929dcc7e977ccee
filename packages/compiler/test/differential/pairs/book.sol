pragma solidity ^0.8.30;

enum Side { Buy, Sell }
struct Order { address maker; uint96 price; uint128 size; uint128 filled; uint32 next; Side side; }
struct Quote { uint96 price; uint128 size; }
error Unknown(uint32 id);

contract Book {
    mapping(uint32 => Order) public orders;
    uint32[2] public heads;
    uint32 public count;
    mapping(address => int256) public credit;
    uint64[16] history;
    uint32[] marks;
    bytes note;
    event Placed(uint32 indexed id, address indexed maker, Side side, uint96 price, uint128 size);
    event Traded(uint32 indexed id, uint128 size);

    function better(Side side, uint96 a, uint96 b) internal pure returns (bool) { return side == Side.Buy ? a > b : a < b; }

    function place(Side side, uint96 price, uint128 size) external returns (uint32) {
        require(price > 0 && size > 0, "empty order");
        uint32 id = ++count;
        uint32 previous;
        uint32 next = heads[uint8(side)];
        while (next != 0 && !better(side, price, orders[next].price)) { previous = next; next = orders[next].next; }
        orders[id] = Order(msg.sender, price, size, 0, next, side);
        if (previous == 0) heads[uint8(side)] = id; else orders[previous].next = id;
        emit Placed(id, msg.sender, side, price, size);
        return id;
    }

    function take(Side side, uint128 size) external returns (uint256) {
        uint256 cost;
        uint32 id = heads[uint8(side)];
        while (id != 0 && size > 0) {
            Order storage order = orders[id];
            uint128 open = order.size - order.filled;
            uint128 part = open < size ? open : size;
            order.filled += part;
            size -= part;
            uint256 paid = uint256(part) * order.price;
            cost += paid;
            credit[order.maker] += int256(paid);
            emit Traded(id, part);
            if (part == open) id = order.next;
        }
        heads[uint8(side)] = id;
        return cost;
    }

    function depth(Side side) external view returns (Quote[] memory) {
        uint256 n;
        for (uint32 id = heads[uint8(side)]; id != 0; id = orders[id].next) n++;
        Quote[] memory quotes = new Quote[](n);
        n = 0;
        for (uint32 id = heads[uint8(side)]; id != 0; id = orders[id].next) quotes[n++] = Quote(orders[id].price, orders[id].size - orders[id].filled);
        return quotes;
    }

    function digest(uint32 id) external view returns (bytes32) { require(id <= count, Unknown(id)); return keccak256(abi.encode(orders[id])); }
    function shift(uint64 price) external { for (uint256 i; i < 15; i++) history[i] = history[i + 1]; history[15] = price; }
    function mean() external view returns (uint256) { uint256 total; for (uint256 i; i < 16; i++) total += history[i]; return total / 16; }
    function setTicks(uint32[] memory all) external { marks = all; }
    function addTicks(uint32[] memory all) external { for (uint256 i; i < all.length; i++) marks.push(all[i]); }
    function ticks() external view returns (uint32[] memory) { return marks; }
    function sumTicks() external view returns (uint256) { uint256 total; for (uint256 i; i < marks.length; i++) total += marks[i]; return total; }
    function clearTicks() external { delete marks; }
    function setNote(bytes memory text) external { note = text; }
    function noteHash() external view returns (bytes32) { return keccak256(note); }
    function unpack(bytes memory data) external pure returns (address, uint256) { (address who, uint256[] memory amounts) = abi.decode(data, (address, uint256[])); return (who, amounts.length); }
    function lengths(string[] memory names) external pure returns (uint256) { uint256 n; for (uint256 i; i < names.length; i++) n += bytes(names[i]).length; return n; }
    function echo(uint256[][] memory rows) external pure returns (uint256[][] memory) { return rows; }
    function first(address[] memory items) external pure returns (address) { return items[0]; }
}
