pragma solidity ^0.8.30;

error Declined(uint8 code, string note);

struct Quote { uint64 price; string[] terms; }

contract Desk {
    uint32 public quotes;
    event Quoted(address indexed by, uint256 paid);

    function ask(uint8 code, string memory note) external payable returns (Quote memory) {
        require(code != 1, Declined(code, note));
        require(code != 2, "closed");
        quotes += 1;
        emit Quoted(msg.sender, msg.value);
        string[] memory terms = new string[](2);
        (terms[0], terms[1]) = (note, "final");
        return Quote(1000 / uint64(code), terms);
    }
}

contract Relay {
    Desk public immutable desk = new Desk();

    function forward(uint8 code, string memory note) external payable returns (Quote memory) {
        return desk.ask{value: msg.value}(code, note);
    }

    function attempt(uint8 code, string memory note) external returns (uint64, bytes memory) {
        try desk.ask(code, note) returns (Quote memory quote) {
            return (quote.price, "");
        } catch (bytes memory reason) {
            return (0, reason);
        }
    }

    function count() external view returns (uint32) { return desk.quotes(); }

    function stranger(Desk other) external view returns (uint32) { return other.quotes(); }

    function raw(bytes memory data) external returns (bool, bytes memory) { return address(desk).call(data); }
}
